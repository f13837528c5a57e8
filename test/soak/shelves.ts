import type { Sandbox } from '../../src/sandbox/index.js';
import { recordId } from './truth.js';

export const TEMPLATE = 'Memo';

/** A stored memo. `Marker` names the write that last set it, and no update names `Kept`. */
export interface Memo {
  id: string;
  name: string;
  marker?: string;
  kept?: string;
  files: Buffer[];
}

/** Where one source's writes go, apart from what the reads see. It works on the store, without HTTP. */
export interface Shelf {
  source: string;
  parent: string;
  memos(): Memo[];
  remove(memo: Memo): void;
  /** Adds a memo off the shelf. `onUpdate` gets it after each write that the store takes. */
  addOwned(name: string, onUpdate: (memo: Memo) => void): () => Memo;
}

export function laserficheShelf({ laserfiche: { store } }: Sandbox): Shelf {
  store.defineTemplate(TEMPLATE, [
    store.defineField('Marker', 'String').name,
    store.defineField('Kept', 'String').name,
  ]);
  const [shelf, owned] = ['Written', 'Owned'].map((name) => store.addFolder({ name }).id);
  const memoOf = ({ id, name, fields, file }: any): Memo => ({
    id: `archive:${id}`,
    name,
    marker: fields.Marker?.[0],
    kept: fields.Kept?.[0],
    files: file ? [Buffer.concat(file.content)] : [],
  });
  return {
    source: 'archive',
    parent: `archive:${shelf}`,
    memos: () => store.children(shelf).map(memoOf),
    remove: ({ id }) => store.remove(Number(id.split(':')[1])),
    addOwned(name, onUpdate) {
      const fields = { Marker: name, Kept: name };
      const entry = store.addDocument({ name, parentId: owned, template: TEMPLATE, fields });
      watchFields(entry, () => onUpdate(memoOf(entry)));
      return () => memoOf(entry);
    },
  };
}

export function jamioShelf(sandbox: Sandbox): Shelf {
  const { store } = sandbox.jamio;
  const model = store.defineModel(TEMPLATE, { Marker: 'String', Kept: 'String' });
  const template = { model: model.url, catalog: model.catalogUrl, fields: { Marker: 'text', Kept: 'text' } };
  Object.assign(sandbox.config.sources.works.templates as object, { [TEMPLATE]: template });
  const owned = new Set<object>();
  const memoOf = ({ id, name, fields, attachments }: any): Memo => ({
    id: recordId(sandbox, id),
    name,
    marker: fields.Marker,
    kept: fields.Kept,
    files: attachments.map(({ content }: any) => Buffer.concat(content)),
  });
  return {
    source: 'works',
    parent: 'works',
    memos: () => [...store.records.values()].filter((each) => each.model === model && !owned.has(each)).map(memoOf),
    remove: ({ id }) => void store.records.delete(id.split('/').at(-1)!),
    addOwned(name, onUpdate) {
      const record = store.addRecord(TEMPLATE, { name, fields: { Marker: name, Kept: name } });
      owned.add(record);
      watchFields(record, () => onUpdate(memoOf(record)));
      return () => memoOf(record);
    },
  };
}

/** Both stores replace `fields` at each write, so this sees even an update that is repeated or soon overwritten. */
export function watchFields(stored: { fields: object }, onWrite: () => void) {
  let { fields } = stored;
  Object.defineProperty(stored, 'fields', {
    enumerable: true,
    get: () => fields,
    set(next) {
      fields = next;
      onWrite();
    },
  });
}
