import { ACCOUNTS } from '../accounts.js';
import { pageImage } from '../common/page-image.js';
import type { EntryInput, LaserficheStore } from '../laserfiche/store.js';
import { SAMPLE_IDS } from './ids.js';
import { pdf } from './material.js';

const ids = SAMPLE_IDS.laserfiche;
const mario = ACCOUNTS.mario.username;
const created = '2024-03-04T09:30:00Z';

const FOLDERS: EntryInput[] = [
  { id: ids.invoices, name: 'Invoices' },
  { id: ids.contracts, name: 'Contracts' },
  { id: ids.correspondence, name: 'Correspondence' },
  { id: ids.humanResources, name: 'Human Resources', restricted: true },
  { id: ids.inbox, name: 'Inbox' },
  { id: ids.oldQuarter, name: 'Q3 "old"', fields: { Notes: 'Kept for the audit.' } },
  { id: ids.recordSeries, name: 'Records', series: { code: '1-3-4-7', description: 'Finance and tax' } },
  { id: ids.recordFolder, name: 'Ledgers', parentId: ids.recordSeries, record: { location: 'Head office' } },
];

const INVOICES: EntryInput[] = [
  {
    id: ids.invoice,
    name: 'INV-0001 Acme Supplies',
    fields: {
      Vendor: 'Acme Supplies',
      'Invoice Number': 'INV-0001',
      Net: '1025',
      Tax: '225.5',
      Amount: '1250.5',
      'Due Date': '2024-04-03',
      Received: '2024-03-04T09:15:00',
      Status: 'Approved',
      Keywords: ['office', 'PO-0042'],
      Item: ['Copier paper', '12" pipe'],
      Quantity: [40, 2],
    },
    tags: ['Reviewed', 'Urgent'],
    file: { name: 'invoice.pdf', content: pdf('Invoice INV-0001') },
    pages: [
      { image: pageImage(1), text: 'Invoice INV-0001 from Acme Supplies. Payment is due within thirty days.' },
      { image: pageImage(2), text: 'Terms and conditions of sale.' },
    ],
    annotations: [
      { type: 'Sticky', text: 'Ready for review', comment: 'Due on Friday' },
      { type: 'Highlight', comment: 'Review materials first' },
    ],
  },
  { id: ids.blankInvoice, name: 'Unsorted invoice', file: { name: 'unsorted.pdf', content: pdf('Invoice') } },
];

const CONTRACTS: EntryInput[] = [
  {
    id: ids.contract,
    name: 'Supply agreement 2024',
    modified: '2024-06-10T14:00:00Z',
    modifiedBy: mario,
    fields: {
      Counterparty: 'Acme Supplies',
      Amount: 48000,
      'Start Date': '2024-01-01',
      Signers: ['Dana Demo', 'Ann Acme'],
    },
    file: {
      name: 'agreement.pdf',
      content: pdf('Supply agreement 2024'),
      text: 'Supply agreement with Acme Supplies.',
    },
    versions: [
      { number: 1, user: 'demo', created, comment: 'Import from the scanner' },
      { number: 2, user: mario, created: '2024-06-10T14:00:00Z', comment: 'Prices revised' },
    ],
  },
  {
    id: ids.supersededContract,
    name: 'Supply agreement 2021',
    created: '2021-01-11T10:00:00Z',
    fields: { Counterparty: 'Acme Supplies', Amount: 39000, 'Start Date': '2021-01-01', 'End Date': '2023-12-31' },
    file: { name: 'agreement.pdf', content: pdf('Supply agreement 2021') },
  },
  {
    id: ids.checkedOutContract,
    name: 'Lease [draft]',
    fields: { Counterparty: 'Dunmore & Sons' },
    file: { name: 'lease.rtf', content: '{\\rtf1 Lease of the warehouse.}' },
    versioned: true,
    checkedOutBy: mario,
    lockedBy: mario,
  },
];

const MISCELLANY: EntryInput[] = [
  {
    id: ids.scan,
    name: 'Orchard survey',
    creator: mario,
    pages: [
      { image: pageImage(1), text: 'Winter pruning of the maple and cherry trees needs new pruning shears.' },
      { image: pageImage(2) },
      { image: pageImage(3) },
    ],
    annotations: [
      { type: 'TextBox', text: 'Gopher damage here' },
      { type: 'Callout', text: 'Upload the second survey' },
    ],
  },
  { id: ids.notes, name: 'notes', file: { name: 'notes.txt', content: 'Call the bank on Monday.\n' } },
  { id: ids.report, name: 'relazione più 日本', file: { name: 'relazione.pdf', content: pdf('Relazione') } },
  { id: ids.emptyDocument, name: 'Placeholder' },
  {
    id: ids.drawing,
    name: 'Bracket A*B',
    parentId: ids.oldQuarter,
    fields: { 'Size [cm]': '12.5', Barcode: 3_000_000_001, 'Pickup Time': '14:30:00' },
    pages: [{ image: pageImage(0) }],
  },
  {
    id: ids.photo,
    name: 'Loading dock',
    file: { name: 'dock.png', content: pageImage(3).content },
    location: { latitude: 45.4642, longitude: 9.19, description: 'Milan warehouse' },
  },
  {
    id: ids.salaries,
    name: 'Salaries 2024',
    parentId: ids.humanResources,
    tags: ['Confidential'],
    file: { name: 'salaries.csv', content: 'name,salary\nDana Demo,61000\n' },
  },
];

const RECORDS: EntryInput[] = [
  {
    id: ids.heldRecord,
    name: 'Borealis dispute',
    fields: { Vendor: 'Borealis Freight' },
    hold: { reason: 'Court Order', dueDate: '2027-08-10' },
    record: {
      location: 'Storage Location Alpha',
      cutoffEligibleDate: '2025-03-31',
      cutoffInstruction: { id: 1, type: 'E' },
      dispositions: [{ action: 'T', date: '2099-01-01' }],
      events: [{ name: 'Termination' }],
    },
  },
  {
    id: ids.vitalRecord,
    name: 'Articles of incorporation',
    location: { latitude: 33.8213, longitude: -118.1896, description: 'Long Beach registry' },
    record: {
      location: 'Vault',
      permanent: true,
      dispositions: [{ action: 'A', date: '2090-01-01' }],
      vital: { cycle: 'mon', lastReview: '2026-05-01', nextReview: '2026-06-01' },
    },
  },
  {
    id: ids.expiredRecord,
    name: 'Ledger 2012',
    record: {
      cutoffDate: '2013-01-01',
      cutoffEligibleDate: '2012-12-31',
      cutoffInstruction: { id: 2, type: 'T' },
      dispositionAuthority: 'Tax Code 22',
      dispositions: [{ action: 'D', date: '2023-01-01' }],
      events: [{ name: 'End of Lease', set: true }],
    },
  },
];

/** The entries with fixed ids. Between them, they give each search type something to find and something to miss. */
export function addArchiveFixtures(store: LaserficheStore): void {
  const addAll = (documents: EntryInput[], common: Partial<EntryInput>): void => {
    for (const { file = common.file, pages = [], ...input } of documents) {
      store.addDocument({ created, ...common, ...structuredClone(input), file, pages: [...pages] });
    }
  };
  for (const folder of FOLDERS) store.addFolder({ created, ...structuredClone(folder) });
  addAll(INVOICES, { parentId: ids.invoices, template: 'Invoice' });
  addAll(CONTRACTS, { parentId: ids.contracts, template: 'Contract' });
  addAll(MISCELLANY, { parentId: ids.correspondence });
  addAll(RECORDS, { parentId: ids.recordFolder, file: { name: 'record.pdf', content: pdf('Record') } });
  store.addShortcut({ id: ids.shortcut, name: 'Latest Acme invoice', targetId: ids.invoice, created });

  store.addLink(store.defineLink('Supersedes', 'Superseded by'), ids.contract, ids.supersededContract);
  store.addLink(store.defineLink('Attachment', 'Message'), ids.invoice, ids.notes);
}
