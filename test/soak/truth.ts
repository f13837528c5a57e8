import { SAMPLE_IDS, type Sandbox } from '../../src/sandbox/index.js';

export interface Invoice {
  id: string;
  name: string;
  vendor: string | null;
  file?: Buffer;
  isRestricted: boolean;
}

export const INVOICE_FOLDER = `archive:${SAMPLE_IDS.laserfiche.invoices}`;

export function recordId({ config }: Sandbox, id: string) {
  return `works:/${config.sources.works.repository}/Data/${id}`;
}

/** The sample's invoices, straight from the stores, by name. Nothing writes to them, so they hold for a whole run. */
export function invoicesOf(sandbox: Sandbox): Invoice[] {
  const { store } = sandbox.laserfiche;
  const documents = store
    .entries()
    .filter(({ template }) => template === 'Invoice')
    .map(({ id, name, fields, restricted }) => ({
      id: `archive:${id}`,
      name,
      vendor: fields.Vendor[0] ?? null,
      file: store.fileBytes(id),
      isRestricted: Boolean(restricted),
    }));
  const records = [...sandbox.jamio.store.records.values()]
    .filter(({ model }) => model.name === 'Fattura')
    .map(({ id, name, fields, attachments, restricted }) => ({
      id: recordId(sandbox, id),
      name,
      vendor: fields.Fornitore as string | null,
      file: attachments[0] && Buffer.concat(attachments[0].content),
      isRestricted: Boolean(restricted),
    }));
  return [...documents, ...records].toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
}
