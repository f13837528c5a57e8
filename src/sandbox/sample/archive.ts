import { pageImage } from '../common/page-image.js';
import { Random } from '../common/random.js';
import type { EntryInput, LaserficheStore } from '../laserfiche/store.js';
import { defineArchive, INVOICE_STATUSES } from './archive-definitions.js';
import { addArchiveFixtures } from './archive-fixtures.js';
import { reshaper, type Distribution } from './distributions.js';
import { FIRST_GENERATED_ID, SAMPLE_IDS } from './ids.js';
import { AUTHORS, daysAfter, GOODS, money, pdf, serial, someInstant, VENDORS } from './material.js';

type Generator = (random: Random, number: number, created: string) => EntryInput;

const ids = SAMPLE_IDS.laserfiche;

const invoice: Generator = (random, number, created) => {
  const vendor = random.pick(VENDORS);
  const invoiceNumber = serial('INV', number);
  const net = random.between(2_000, 800_000);
  const tax = Math.round(net * 0.22);
  const items = [...new Set([random.pick(GOODS), random.pick(GOODS)])];
  return {
    name: `${invoiceNumber} ${vendor}`,
    parentId: ids.invoices,
    template: 'Invoice',
    restricted: vendor === 'Zenith Software',
    fields: {
      Vendor: vendor,
      'Invoice Number': invoiceNumber,
      ...(random.chance(0.95) && { Net: money(net), Tax: money(tax), Amount: money(net + tax) }),
      'Due Date': random.chance(0.9) ? daysAfter(created, random.pick([30, 60, 90])) : null,
      Received: created.replace('Z', ''),
      Status: random.pick(INVOICE_STATUSES),
      Keywords: ['office', 'logistics', 'recurring'].filter(() => random.chance(0.3)),
      Item: items,
      Quantity: items.map(() => random.between(1, 50)),
    },
    tags: ['Reviewed', 'Urgent'].filter(() => random.chance(0.2)),
    file: { name: 'invoice.pdf', content: pdf(`Invoice ${invoiceNumber}`) },
    pages: [{ image: pageImage(number), text: `Invoice ${invoiceNumber} from ${vendor} for ${items.join(' and ')}.` }],
  };
};

const contract: Generator = (random, number, created) => {
  const counterparty = random.pick(VENDORS);
  const title = `${random.pick(['Service', 'Supply', 'Maintenance'])} agreement ${serial('C', number)}`;
  return {
    name: title,
    parentId: ids.contracts,
    template: 'Contract',
    versioned: random.chance(0.5),
    fields: {
      Counterparty: counterparty,
      Amount: random.between(5, 200) * 1000,
      'Start Date': daysAfter(created, 14),
      'End Date': random.chance(0.7) ? daysAfter(created, 744) : null,
      Signers: ['Dana Demo', 'Mario Rossi'].filter(() => random.chance(0.7)),
    },
    file: { name: 'agreement.pdf', content: pdf(title), text: `${title} with ${counterparty}.` },
  };
};

const letter: Generator = (random, number, created) => {
  const sender = random.pick(VENDORS);
  const subject = random.pick(['Price change', 'Delivery notice', 'Payment reminder', 'New bank details']);
  return {
    name: `${subject} ${serial('L', number)}`,
    parentId: ids.correspondence,
    template: 'Letter',
    fields: { Sender: sender, Subject: subject, Received: created.replace('Z', '') },
    pages: [{ image: pageImage(number), text: `${subject}. With kind regards, ${sender}.` }],
  };
};

const MIX = [invoice, invoice, letter, invoice, contract];

export function fillArchive(store: LaserficheStore, entries: number, distribution: Distribution): void {
  defineArchive(store);
  addArchiveFixtures(store);
  const random = new Random(1);
  const reshape = reshaper(distribution, entries);
  for (let index = 0; index < entries; index++) {
    const generate = MIX[index % MIX.length] ?? invoice;
    const created = someInstant(random);
    const input = generate(random, index + 2, created);
    Object.assign(input, { id: FIRST_GENERATED_ID + index, created, creator: random.pick(AUTHORS) });
    if (generate === invoice) reshape(input, index);
    store.addDocument(input);
  }
}
