import { useApolloClient, useQuery } from '@apollo/client/react';
import { useState, type SubmitEvent } from 'react';
import { detailsOf, forgetLists } from './client.js';
import { Problem } from './display.js';
import { UpdateInvoiceDocument, WritableDocument, type InvoiceRowFragment } from './generated.js';

const COLUMNS = { vendor: 'VENDOR', total: 'TOTAL', due: 'DUE' } as const;

type Column = keyof typeof COLUMNS;
type Values = Partial<Pick<InvoiceRowFragment, Column>>;

export function Edit({ invoice }: { invoice: InvoiceRowFragment }) {
  const client = useApolloClient();
  const { data: form, error: formError } = useQuery(WritableDocument, { variables: { id: invoice.id } });
  // A copy, not the cache's row: it must change only when the user is told.
  const [seen, setSeen] = useState(invoice);
  const [changes, setChanges] = useState<Values>({});
  const [problem, setProblem] = useState<{ message: string }>();
  const [isSaving, setSaving] = useState(false);
  const changed = Object.keys(changes) as Column[];

  async function save() {
    const expect = Object.fromEntries(changed.map((column) => [column, seen[column]]));
    try {
      const variables = { id: invoice.id, set: changes, expect };
      const { data } = await client.mutate({ mutation: UpdateInvoiceDocument, variables, update: forgetLists });
      setSeen(data?.updateInvoice ?? seen);
      setChanges({});
    } catch (error) {
      const now = detailsOf(error, 'CONFLICT')?.currentRow as Values | undefined;
      if (!now) throw error;
      setSeen({ ...seen, ...now });
      forgetLists(client.cache);
      const values = changed.map((column) => `${column} is now ${now[column] ?? 'blank'}`).join(', ');
      setProblem({ message: `Someone else has changed this invoice: ${values}. Save again to keep your values.` });
    }
  }

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    setProblem(undefined);
    setSaving(true);
    await save().catch(setProblem);
    setSaving(false);
  }

  const input = (column: Column, type: string) => (
    <input
      type={type}
      step="any"
      disabled={!form?.invoice?.writableColumns?.includes(COLUMNS[column])}
      readOnly={isSaving}
      value={{ ...seen, ...changes }[column] ?? ''}
      onChange={(event) => setChanges({ ...changes, [column]: event.target.value || null })}
    />
  );

  return (
    <form aria-busy={isSaving} onSubmit={submit}>
      <label className="wide">Vendor {input('vendor', 'text')}</label>
      <label>Total {input('total', 'number')}</label>
      <label>Due {input('due', 'date')}</label>
      <button disabled={isSaving || changed.length === 0}>Save</button>
      <Problem error={problem ?? formError} />
    </form>
  );
}
