import type { Sandbox } from '../../src/sandbox/index.js';
import { times } from '../bench/statistics.js';
import { watchFields } from './shelves.js';
import { recordId } from './truth.js';

const TEMPLATE = 'Board';

export type Values = Record<string, string>;

/**
 * A document, a folder and a record that everyone writes to. Each has a `Marker` that names the latest write, a
 * `Counter`, and a field for each client. `onWrite` gets the values before and after each write that a store takes.
 */
export function addBoards(sandbox: Sandbox, clients: number, onWrite: (before: Values, after: Values) => void) {
  const { laserfiche, jamio, config } = sandbox;
  const names = ['Marker', 'Counter', ...times(clients, slotOf)];
  const each = (value: string): any => Object.fromEntries(names.map((name) => [name, value]));
  for (const name of names.slice(1)) laserfiche.store.defineField(name, 'String');
  laserfiche.store.defineTemplate(TEMPLATE, names);
  const model = jamio.store.defineModel(TEMPLATE, each('String'));
  const template = { model: model.url, catalog: model.catalogUrl, fields: each('text') };
  Object.assign(config.sources.works.templates as object, { [TEMPLATE]: template });

  const document = laserfiche.store.addDocument({ name: 'Board 1', template: TEMPLATE, fields: each('0') });
  const folder = laserfiche.store.addFolder({ name: 'Board 2', template: TEMPLATE, fields: each('0') });
  const record = jamio.store.addRecord(TEMPLATE, { name: 'Board 3', fields: each('0') });
  for (const stored of [document, folder, record]) {
    const read = () => Object.fromEntries(names.map((name) => [name, String(stored.fields[name] as string)]));
    let latest = read();
    watchFields(stored, () => onWrite(latest, (latest = read())));
  }
  return [`archive:${document.id}`, `archive:${folder.id}`, recordId(sandbox, record.id)];
}

export function slotOf(client: number) {
  return `Slot ${client}`;
}
