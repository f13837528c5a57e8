import { createHash, randomBytes } from 'node:crypto';
import { ACKNOWLEDGED, type Write } from './ledger.js';
import { TEMPLATE, type Memo } from './shelves.js';
import type { Operation, Visitor } from './visitor.js';

const CREATE = 'mutation ($input: CreateDocumentInput!) { written: createDocument(input: $input) { id } }';
const UPDATE = `mutation ($id: ID!, $fields: [FieldInput!]) {
  written: updateDocument(id: $id, input: { fields: $fields }) { id }
}`;
const COPY = `mutation ($id: ID!, $parent: ID!, $name: String) {
  written: copyEntry(id: $id, parent: $parent, name: $name, autoRename: true) { status }
}`;
const MARKER = 'query ($id: ID!) { entry(id: $id) { field(name: "Marker") { value } } }';

function settle(visitor: Visitor, write: Write, result: any) {
  const written = result.data?.written;
  const hasFailed = ['FAILED', 'CANCELLED'].includes(written?.status);
  write.outcome = hasFailed ? written.status : written ? ACKNOWLEDGED : result.errors[0].extensions?.code;
  if (visitor.isGuest && written) visitor.scene.tally.violation('a guest could write', write.marker);
  return visitor.answered(write.operation, result);
}

/** With `autoRename`, so that a name clash cannot hide a second attempt. */
export const create =
  (source: string): Operation =>
  async (visitor, name) => {
    const { ledger, shelves } = visitor.scene;
    const content = randomBytes(visitor.random.between(1, 200_000));
    // Every write is kept until the end, so it holds no more of its file than a digest.
    const write = ledger.begin(name, holdsFile(digestOf(content)));
    const { marker } = write;
    const fields = [{ name: 'Marker', value: marker }];
    const input = { parent: shelves[source].parent, name: marker, autoRename: true, template: TEMPLATE, fields };
    await settle(visitor, write, await visitor.client.upload(CREATE, input, { name: 'memo.bin', content: [content] }));
  };

export const update =
  (source: string): Operation =>
  async (visitor, name) => {
    const stored = visitor.owned[source];
    const { id, kept } = stored();
    const write = visitor.scene.ledger.begin(name, (memo) => memo.kept === kept);
    const fields = [{ name: 'Marker', value: write.marker }];
    await settle(visitor, write, await visitor.client.run(UPDATE, { id, fields }));
    await visitor.read('read after write', MARKER, { id }, { entry: { field: { value: stored().marker } } });
  };

export const copy: Operation = async (visitor, name) => {
  const { ledger, shelves } = visitor.scene;
  const { id, kept } = visitor.owned.archive();
  const write = ledger.begin(name, (memo) => memo.kept === kept);
  await settle(
    visitor,
    write,
    await visitor.client.run(COPY, { id, parent: shelves.archive.parent, name: write.marker }),
  );
};

function holdsFile(digest: string) {
  return ({ name, marker, files }: Memo) => marker === name && files.map(digestOf).join() === digest;
}

function digestOf(bytes: Buffer) {
  return createHash('sha256').update(bytes).digest('base64');
}
