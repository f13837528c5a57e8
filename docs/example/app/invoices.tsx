import { useState, type SubmitEvent } from 'react';
import { Edit } from './edit.js';
import type { InvoiceRowFragment, InvoiceWhere } from './generated.js';
import { Grid } from './grid.js';
import { Preview } from './preview.js';
import { Totals } from './totals.js';
import { Upload } from './upload.js';

export function Invoices() {
  const [where, setWhere] = useState<InvoiceWhere>({});
  const [open, setOpen] = useState<InvoiceRowFragment>();

  // On submit, not on each key: a search costs calls to the sources.
  function filter(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const vendor = String(form.get('vendor')).trim();
    const least = String(form.get('least'));
    setWhere({ ...(vendor && { vendor: { contains: vendor } }), ...(least && { total: { gte: least } }) });
  }

  return (
    <main>
      <section className="card">
        <form role="search" onSubmit={filter}>
          <label>
            Vendor contains <input name="vendor" />
          </label>
          <label>
            Total at least <input name="least" type="number" step="0.01" />
          </label>
          <button>Filter</button>
        </form>
        <Grid where={where} openId={open?.id} onOpen={setOpen} />
      </section>
      <section className="card" aria-label="Invoice" key={open?.id}>
        <h2>{open?.entry.name ?? 'Choose an invoice'}</h2>
        {open && <Edit invoice={open} />}
        {open && <Preview entryId={open.entry.id} />}
      </section>
      <Totals where={where} />
      <Upload onCreated={setOpen} />
    </main>
  );
}
