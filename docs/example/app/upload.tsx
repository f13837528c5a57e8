import { useMutation } from '@apollo/client/react';
import type { SubmitEvent } from 'react';
import { forgetLists } from './client.js';
import { Problem } from './display.js';
import { CreateInvoiceDocument, type InvoiceRowFragment } from './generated.js';

export function Upload({ onCreated }: { onCreated: (invoice: InvoiceRowFragment) => void }) {
  const [create, { loading, error }] = useMutation(CreateInvoiceDocument, { update: forgetLists, errorPolicy: 'all' });

  async function submit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    const form = event.currentTarget;
    const fields = new FormData(form);
    const { data } = await create({
      variables: {
        parent: String(fields.get('parent')),
        set: { vendor: String(fields.get('vendor')) },
        file: fields.get('file') as File,
      },
    });
    if (!data?.createInvoice) return;
    form.reset();
    onCreated(data.createInvoice);
  }

  return (
    <section className="card" aria-label="Upload">
      <h2>Add an invoice</h2>
      <form onSubmit={submit}>
        <label className="wide">
          File <input name="file" type="file" required />
        </label>
        <label>
          Vendor <input name="vendor" required />
        </label>
        <label>
          Keep it in
          <select name="parent">
            <option value="archive:6">Laserfiche, Inbox</option>
            <option value="works">Jamio</option>
          </select>
        </label>
        <button disabled={loading}>Upload</button>
        <Problem error={error} />
      </form>
    </section>
  );
}
