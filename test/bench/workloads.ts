/** The same ten properties, as each contestant asks for them. */
const GATEWAY_ROW = `__typename id name template { name } createdBy createdAt modifiedAt
  ... on Document { pageCount isCheckedOut isUnderVersionControl }`;
const MESH_ROW = `... on Document {
  entryType id name templateName creator creationTime lastModifiedTime pageCount isCheckedOut isUnderVersionControl
}`;
const SELECT =
  'entryType,id,name,templateName,creator,creationTime,lastModifiedTime,pageCount,isCheckedOut,isUnderVersionControl';

const MESH_ARGUMENTS = `repositoryId: "Archive", _DOLLAR_select: "${SELECT}"`;
const MESH_ROWS = `... on EntryCollectionResponse { value { ${MESH_ROW} } }`;

export interface Workload {
  rows: number;
  gateway: string;
  mesh: string;
  /** Below the repository. */
  proxy: { route: string; json?: object };
  /** In place of `rowsIn`. */
  rowsIn?: (reply: any) => object[];
}

export const children = (folder: number): Workload => ({
  rows: 100,
  gateway: `{ entry(id: "archive:${folder}") { ... on Folder { children(first: 100) { nodes { ${GATEWAY_ROW} } } } } }`,
  mesh: `{ ListEntries(${MESH_ARGUMENTS}, entryId: ${folder}, _DOLLAR_top: 100) { ${MESH_ROWS} } }`,
  proxy: { route: `Entries/${folder}/Folder/Children?$select=${SELECT}&$top=100` },
});

const searchCommand = '{LF:Name="Row *", Type=D}';

export const search = (): Workload => ({
  rows: 100,
  gateway: `{
    search(sources: ["archive"], filter: { kinds: [DOCUMENT], name: { startsWith: "Row " } }, first: 100) {
      nodes { ${GATEWAY_ROW} }
    }
  }`,
  mesh: `mutation {
    SearchEntry(${MESH_ARGUMENTS}, input: { searchCommand: ${JSON.stringify(searchCommand)} }) { ${MESH_ROWS} }
  }`,
  proxy: { route: `SimpleSearches?$select=${SELECT}`, json: { searchCommand } },
});

export const oneEntry = (id: number): Workload => ({
  rows: 1,
  gateway: `{ entry(id: "archive:${id}") { ${GATEWAY_ROW} } }`,
  mesh: `{ GetEntry(${MESH_ARGUMENTS}, entryId: ${id}) { ${MESH_ROW} } }`,
  proxy: { route: `Entries/${id}?$select=${SELECT}` },
});

const BILL = {
  searchCommand: '{[Bill]}',
  select: 'entryType,id,name',
  fields: ['Vendor', 'Amount', 'Due Date', 'Status'],
};

/** An id, a name and four fields. */
export const typedRows = (): Workload => ({
  rows: 100,
  gateway: '{ bills(first: 100) { nodes { id vendor amount dueDate status entry { name } } } }',
  mesh: `mutation {
    SearchEntry(
      repositoryId: "Archive", _DOLLAR_select: "${BILL.select}", fields: ${JSON.stringify(BILL.fields)}
      input: { searchCommand: "${BILL.searchCommand}" }
    ) { ... on EntryCollectionResponse { value { ... on Document { id name fields { name values } } } } }
  }`,
  proxy: {
    route: `SimpleSearches?$select=${BILL.select}${BILL.fields.map((name) => `&fields=${encodeURI(name)}`).join('')}`,
    json: { searchCommand: BILL.searchCommand },
  },
  rowsIn(reply) {
    const typed = reply.data?.bills?.nodes.map(({ id, entry, ...cells }: any) => [
      Number(id.split(':')[2]),
      entry.name,
      ...Object.values(cells),
    ]);
    const cellOf = (fields: any[], wanted: string) =>
      fields.find(({ name }) => name === wanted).values[0].replace(/T00:00:00$/, '');
    const raw = (reply.data?.SearchEntry ?? reply).value;
    return (
      typed ??
      raw?.map(({ id, name, fields }: any) => [id, name, ...BILL.fields.map((one) => cellOf(fields, one))]) ??
      []
    );
  },
});

/** The rows of any contestant's reply, in one form. */
export function rowsIn(reply: any): object[] {
  if (reply === null || typeof reply !== 'object') return [];
  if (!('pageCount' in reply)) return Object.values(reply).flatMap(rowsIn);
  const { name, pageCount, isCheckedOut, isUnderVersionControl } = reply;
  return [
    {
      kind: reply.__typename ?? reply.entryType,
      id: Number(String(reply.id).replace('archive:', '')),
      template: reply.template?.name ?? reply.templateName,
      creator: reply.createdBy ?? reply.creator,
      created: new Date(reply.createdAt ?? reply.creationTime).toISOString(),
      modified: new Date(reply.modifiedAt ?? reply.lastModifiedTime).toISOString(),
      name,
      pageCount,
      isCheckedOut,
      isUnderVersionControl,
    },
  ];
}
