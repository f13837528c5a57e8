import { ACCOUNTS } from '../accounts.js';
import { Random } from '../common/random.js';
import { referenceTo, SYSTEM_USER } from '../jamio/model.js';
import type { JamioStore } from '../jamio/store.js';
import { MODEL_IDS, SAMPLE_IDS } from './ids.js';
import { AUTHORS, daysAfter, money, pdf, serial, someInstant, VENDORS } from './material.js';

const ids = SAMPLE_IDS.jamio;
/** Of each of the vendors. */
const COUNTRIES = ['US', 'CA', 'IT', 'GB', 'US', 'IT', 'DE', 'IE', 'US', 'JP'];

export function fillWorks(store: JamioStore, entries: number): void {
  store.defineModel(
    'Fattura',
    {
      Fornitore: 'String',
      Importo: 'Decimal',
      Scadenza: 'DateTime',
      Pagata: 'Boolean',
      Creata: 'DateTime',
      Responsabile: 'Reference',
      Note: { type: 'String', list: true, inCatalog: false },
      Protocollo: { type: 'Integer', inCatalog: false },
    },
    { id: MODEL_IDS.invoice, catalogId: MODEL_IDS.invoiceCatalog, columns: { Name: 'Name' } },
  );
  store.defineEvent('InvoiceReceived', MODEL_IDS.invoiceReceived);
  addFixtures(store);
  const random = new Random(2);
  for (let number = 0; number < entries * 0.4; number++) addInvoice(store, random, number + 5);
  addSuppliers(store);
}

function addSuppliers(store: JamioStore): void {
  const options = { id: MODEL_IDS.supplier, catalogId: MODEL_IDS.supplierCatalog };
  store.defineModel('Fornitore', { Nome: 'String', Paese: 'String' }, options);
  for (const [index, name] of VENDORS.entries()) {
    store.addRecord('Fornitore', {
      id: `D${String(index + 1).padStart(31, '0')}`,
      name,
      created: '2024-01-08T09:00:00+01:00',
      restricted: name === 'Zenith Software',
      fields: { Nome: name, Paese: COUNTRIES[index] },
    });
  }
}

function addFixtures(store: JamioStore): void {
  const created = '2024-03-05T10:15:30.4524544+01:00';
  const Creata = '2024-03-05T10:15:30+01:00';
  const { id, name } = store.addRecord('Fattura', {
    id: ids.invoice,
    name: 'FT-0001',
    created,
    properties: { Description: 'Fornitura di caffè' },
    fields: {
      Fornitore: 'Caffè Milano S.r.l.',
      Importo: '1830.75',
      Scadenza: '2024-04-30',
      Pagata: false,
      Creata,
      Responsabile: store.identity(ACCOUNTS.mario.username),
      Note: ['Consegna parziale', 'Sollecito inviato'],
      Protocollo: 1,
    },
    files: [{ name: 'fattura.pdf', content: pdf('Fattura FT-0001') }],
  });
  store.addRecord('Fattura', { id: ids.blankInvoice, name: 'FT-0002', created, fields: { Creata } });
  store.addRecord('Fattura', {
    id: ids.restrictedInvoice,
    name: 'FT-0003',
    created,
    restricted: true,
    fields: { Fornitore: 'Zenith Software', Importo: 15000, Scadenza: '2024-05-31', Pagata: false, Creata },
  });
  store.addRecord('Fattura', {
    id: ids.frozenInvoice,
    name: 'FT-0004',
    created,
    frozen: true,
    fields: { Fornitore: '東京精機', Importo: '640', Scadenza: '2024-03-31', Pagata: true, Creata },
  });
  store.addNotification({
    id: ids.notification,
    subject: 'Fattura da approvare',
    message: `La fattura ${name} attende la tua approvazione.`,
    source: 'Approvazioni',
    received: created,
    references: [referenceTo('Data', id, name)],
  });
}

function addInvoice(store: JamioStore, random: Random, number: number): void {
  const created = someInstant(random);
  const vendor = random.pick(VENDORS);
  const name = serial('FT', number);
  const { id } = store.addRecord('Fattura', {
    name,
    created,
    creator: random.pick(AUTHORS),
    restricted: vendor === 'Zenith Software',
    fields: {
      Fornitore: vendor,
      Importo: random.chance(0.95) ? money(random.between(2_500, 990_000)) : null,
      Scadenza: random.chance(0.9) ? daysAfter(created, random.pick([30, 60, 90])) : null,
      Pagata: random.chance(0.6),
      Creata: created,
      Responsabile: random.chance(0.8) ? store.identity(random.pick(AUTHORS)) : null,
      Note: ['Urgente', 'Da verificare'].filter(() => random.chance(0.2)),
      Protocollo: number,
    },
    files: random.chance(0.5) ? [{ name: `${name}.pdf`, content: pdf(`Fattura ${name}`) }] : [],
  });
  if (!random.chance(0.25)) return;
  store.addNotification({
    to: random.pick(['demo', 'demo', 'guest', ACCOUNTS.service.username]),
    subject: random.pick(['Fattura da approvare', 'Fattura in scadenza', 'Pagamento eseguito']),
    message: `Riguarda la fattura ${name}.`,
    source: 'Approvazioni',
    from: random.pick([SYSTEM_USER, store.identity(ACCOUNTS.mario.username)]),
    received: created,
    unread: random.chance(0.5),
    references: [referenceTo('Data', id, name)],
  });
}
