import type { Sandbox } from '../../src/index.js';

// Lists that change under a walk, and their order, written without anything of the gateway's.

export interface Item {
  id: number;
  name: string;
  isFolder: boolean;
  createdAt: string;
  createdBy: string;
  template?: string;
  extension?: string;
  fileSize?: number;
  pageCount?: number;
  Amount?: number;
  Day?: string;
  Seen?: string;
  Text?: string;
  Tags?: string;
}

export interface Key {
  by?: keyof typeof PROPERTIES;
  field?: 'Amount' | 'Day' | 'Seen' | 'Text' | 'Tags';
  direction: 'ASC' | 'DESC';
}

export const PROPERTIES = {
  NAME: 'name',
  CREATED_AT: 'createdAt',
  KIND: 'isFolder',
  CREATED_BY: 'createdBy',
  TEMPLATE: 'template',
  EXTENSION: 'extension',
  FILE_SIZE: 'fileSize',
  PAGE_COUNT: 'pageCount',
} as const;
const TEXT_KEYS = ['NAME', 'CREATED_BY', 'TEMPLATE', 'EXTENSION', 'Text', 'Tags'];
export const FOLDER_ID = 2;
/** Jamio's records count from here, so that ids also put the sources in their order. */
const FIRST_RECORD = 100_000;
const recordId = (id: number) => String(id).padStart(32, '0');

export const isText = ({ by, field }: Key) => TEXT_KEYS.includes(by ?? field!);

/** Whole numbers below a limit, the same for each seed. */
export function dice(seed: number) {
  let state = (seed % 2147483646) + 1;
  return (limit: number) => (state = (state * 48271) % 2147483647) % limit;
}
export type Dice = ReturnType<typeof dice>;

/** Each gives a number from 0 to 999, or a blank. */
const SHAPES: ((roll: Dice, id: number) => number | undefined)[] = [
  (roll) => (roll(10) ? roll(1000) : undefined),
  (_, id) => id % 1000,
  (roll, id) => 999 - ((id + roll(30)) % 1000),
  (roll) => (roll(3) ? [0, 500, 999][roll(3)] : roll(1000)),
  (roll) => Math.floor(1000 ** (roll(1000) / 1000)) - 1,
  (roll) => (roll(8) ? undefined : roll(4)),
];

/** Punctuation comes before digits and letters, so the texts interleave only on a server that ignores it. */
const text = (number: number, roll: Dice) =>
  `${roll(2) ? 'inv' : 'INV'}${['', '-', '', ' ', '', '*'][number % 6]}${String(number).padStart(3, '0')}`;
const instant = (hours: number) => new Date(Date.UTC(2026, 2, 1) + hours * 3_601_000).toISOString().replace('.000', '');

export class ChangingLists {
  readonly items = new Map<number, Item>();
  private readonly shapes: typeof SHAPES;
  private nextId = 100;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly roll: Dice,
    private readonly sources: string[],
  ) {
    const { store } = sandbox.laserfiche;
    this.shapes = [0, 1, 2, 3, 4].map(() => SHAPES[roll(SHAPES.length)]!);
    if (store.find(FOLDER_ID)) store.remove(FOLDER_ID);
    store.addFolder({ id: FOLDER_ID, name: 'Items' });
    sandbox.jamio.store.records.clear();
  }

  static define(config: any, { laserfiche: { store }, jamio }: Sandbox) {
    const types = { Amount: 'Number', Day: 'Date', Seen: 'DateTime', Text: 'String', Tags: 'String' } as const;
    for (const [name, type] of Object.entries(types)) store.defineField(name, type, { multiValue: name === 'Tags' });
    for (const name of ['Alpha', 'Beta']) store.defineTemplate(name, []);
    const { url, catalogUrl } = jamio.store.defineModel(
      'Twin',
      { Amount: 'Decimal', Day: 'DateTime', Seen: 'DateTime', Made: 'DateTime', Text: 'String', Tags: 'String' },
      { columns: { Title: 'Name' } },
    );
    const fields = { Amount: 'decimal', Day: 'date', Seen: 'dateTime', Made: 'dateTime', Text: 'text', Tags: 'text' };
    config.sources.works.templates = { Twin: { model: url, catalog: catalogUrl, fields, createdAt: 'Made' } };
  }

  add() {
    const { roll } = this;
    const id = this.nextId++;
    const [amount, day, seen, word, name = 0] = this.shapes.map((shape) => shape(roll, id));
    const given = <T>(number: number | undefined, make: (number: number) => T) =>
      number === undefined ? undefined : make(number);
    const isFolder = roll(4) === 0;
    const hasFile = !isFolder && roll(3) > 0;
    const item: Item = {
      id,
      isFolder,
      name: text(name, roll),
      createdAt: instant(roll(200)),
      createdBy: ['ann', 'Bob', 'cy'][roll(3)]!,
      template: [undefined, 'Alpha', 'Beta'][roll(3)],
      extension: hasFile ? ['pdf', 'doc', 'xls'][roll(3)] : undefined,
      fileSize: hasFile ? 1 + roll(40) : undefined,
      pageCount: isFolder ? undefined : roll(3),
      Amount: given(amount, (number) => (number - 300) / 4),
      Day: given(day, (number) => instant(number * 5).slice(0, 10)),
      Seen: given(seen, instant),
      Text: given(word, (number) => text(number, roll)),
      Tags: roll(2) ? text(roll(20), roll) : undefined,
    };
    const { Amount, Day, Seen, Text, Tags } = item;
    if (this.sources[roll(this.sources.length)] === 'works') {
      const record = { ...item, id: FIRST_RECORD + id, isFolder: false, template: 'Twin', pageCount: undefined };
      const fields = { Amount, Day, Seen, Text, Tags, Made: item.createdAt };
      this.sandbox.jamio.store.addRecord('Twin', { id: recordId(record.id), name: item.name, fields });
      this.items.set(record.id, record);
      return;
    }
    this.sandbox.laserfiche.store[isFolder ? 'addFolder' : 'addDocument']({
      ...{ id, parentId: FOLDER_ID, name: item.name, template: item.template },
      ...{ created: item.createdAt, creator: item.createdBy },
      fields: { Amount, Day, Seen: Seen?.replace('Z', ''), Text, Tags: Tags && [Tags, 'a'] },
      file: hasFile ? { name: `file.${item.extension}`, content: 'x'.repeat(item.fileSize!) } : undefined,
      pages: Array.from({ length: item.pageCount ?? 0 }, () => ({ text: 'x' })),
    });
    this.items.set(id, item);
  }

  remove(id: number) {
    if (!this.items.delete(id)) return;
    if (id < FIRST_RECORD) this.sandbox.laserfiche.store.remove(id);
    else this.sandbox.jamio.store.records.delete(recordId(id));
  }
}

/** The order of characters in the texts here, lowest first. */
const ALPHABET = ' -*0123456789abcdefghijklmnopqrstuvwxyz';
const spelt = (text: string) =>
  [...text.toLowerCase()].map((character) => String.fromCharCode(65 + ALPHABET.indexOf(character))).join('');

export function compareItems(keys: Key[], a: Item, b: Item): number {
  for (const key of keys) {
    const [left, right] = [a, b].map((item) => {
      const value = item[key.field ?? PROPERTIES[key.by!]];
      if (key.by === 'KIND') return value ? 0 : 1;
      return isText(key) && value ? spelt(String(value)) : value;
    });
    if (left === right) continue;
    if (left === undefined || right === undefined) return left === undefined ? 1 : -1;
    return (left < right ? -1 : 1) * (key.direction === 'ASC' ? 1 : -1);
  }
  return a.id - b.id;
}
