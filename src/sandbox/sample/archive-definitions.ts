import type { LaserficheStore } from '../laserfiche/store.js';

export const INVOICE_STATUSES = ['Received', 'Approved', 'Paid', 'Disputed'];

export function defineArchive(store: LaserficheStore): void {
  const invoice = [
    store.defineField('Vendor', 'String', { length: 100 }),
    store.defineField('Invoice Number', 'String', { length: 40 }),
    store.defineField('Net', 'Number'),
    store.defineField('Tax', 'Number'),
    store.defineField('Amount', 'Number', { description: 'Net plus tax.' }),
    store.defineField('Due Date', 'Date'),
    store.defineField('Received', 'DateTime'),
    store.defineField('Status', 'List', { choices: INVOICE_STATUSES }),
    store.defineField('Keywords', 'String', { multiValue: true }),
    store.defineField('Item', 'String', { multiValue: true }),
    store.defineField('Quantity', 'ShortInteger', { multiValue: true }),
  ].map(({ name }) => name);
  store.defineTemplate('Invoice', invoice, {
    description: 'A bill from a supplier.',
    groups: { Lines: ['Item', 'Quantity'] },
  });

  store.defineField('Counterparty', 'String', { length: 100, required: true });
  store.defineField('Start Date', 'Date');
  store.defineField('End Date', 'Date');
  store.defineField('Signers', 'String', { multiValue: true });
  store.defineTemplate('Contract', ['Counterparty', 'Amount', 'Start Date', 'End Date', 'Signers'], {
    description: 'An agreement with a supplier or customer.',
  });

  store.defineField('Sender', 'String');
  store.defineField('Subject', 'String');
  store.defineTemplate('Letter', ['Sender', 'Subject', 'Received'], { description: 'Incoming post.' });

  store.defineField('Notes', 'String', { length: 4000 });
  store.defineField('Size [cm]', 'Number');
  store.defineField('Barcode', 'LongInteger');
  store.defineField('Pickup Time', 'Time');

  store.defineField('Country', 'List', { choices: ['Italy', 'Germany'] });
  store.defineField('City', 'List', { choices: ['Milan', 'Turin', 'Hamburg', 'Munich'] });
  store.defineField('Parcels', 'ShortInteger', { defaultValue: '1', description: 'How many were handed over.' });
  store.defineField('Tracking', 'String', {
    displayName: 'Tracking number',
    constraint: { pattern: '[A-Z]{2}[0-9]{6}', message: 'Two capital letters and six digits, such as IT123456.' },
  });
  const rows = [
    ['Italy', 'Milan'],
    ['Italy', 'Turin'],
    ['Germany', 'Hamburg'],
    ['Germany', 'Munich'],
  ];
  store.defineTemplate('Shipment', ['Country', 'City', 'Parcels', 'Tracking'], {
    description: 'Goods on their way to a customer.',
    cascade: { fields: ['Country', 'City'], rows },
  });

  for (const tag of ['Reviewed', 'Urgent', 'Confidential']) store.defineTag(tag);
}
