import type { Sandbox } from '../../../src/sandbox/index.js';
import { times } from '../statistics.js';

export const rowName = (index: number) => `Row ${String(index).padStart(5, '0')}`;

/** Documents with four fields, which the configuration gets as the type Bill. */
export function addBills({ laserfiche: { store }, config }: Sandbox, count: number) {
  const columns = { Vendor: 'text', Amount: 'decimal', 'Due Date': 'date', Status: 'text' };
  store.defineTemplate('Bill', Object.keys(columns));
  times(count, (index) => {
    const due = new Date(Date.UTC(2026, 0, 1 + index)).toISOString().slice(0, 10);
    const fields = { Vendor: `Vendor ${index % 17}`, Amount: `${index * 37}.25`, 'Due Date': due, Status: 'Paid' };
    store.addDocument({ name: `Bill ${index}`, template: 'Bill', fields });
  });
  config.catalogs.bills = { type: 'Bill', columns, from: [{ source: 'archive', template: 'Bill' }] };
}

/** A folder of documents for each size, and as many Jamio records as asked. Returns the folders' ids. */
export function addRows({ laserfiche, jamio }: Sandbox, folderSizes: number[], records: number) {
  times(records, (index) => jamio.store.addRecord('Fattura', { name: rowName(index), fields: { Importo: index } }));
  return folderSizes.map((size) => {
    const { id } = laserfiche.store.addFolder({ name: `${size} rows` });
    const documents = times(size, (index) =>
      laserfiche.store.addDocument({
        name: rowName(index),
        parentId: id,
        template: 'Letter',
        creator: ['demo', 'svc-gateway', 'ADMIN'][index % 3],
        created: new Date(Date.UTC(2024, 0, 1) + index * 4_321_000).toISOString().replace('.000', ''),
        modified: new Date(Date.UTC(2025, 0, 1) + index * 1_234_000).toISOString().replace('.000', ''),
        versioned: index % 2 === 0,
        pages: times(index % 4, () => ({})),
        file: { name: 'letter.pdf', content: rowName(index) },
      }),
    );
    return { id, documentIds: documents.map((document) => document.id) };
  });
}
