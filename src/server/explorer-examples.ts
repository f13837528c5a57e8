import { readdir, readFile } from 'node:fs/promises';
import { getNamedType, isObjectType, isScalarType, parse, print, type GraphQLSchema } from 'graphql';
import type { CatalogConfig } from '../config/schema.js';
import type { Source } from '../model/source.js';
import type { Dependencies } from './dependencies.js';

const SAMPLES = new URL('../../schema/examples/', import.meta.url);
/** More tabs would crowd out the editor. */
const MOST_CATALOGS = 6;
const MOST_COLUMNS = 12;
const MORE = 'pageInfo { hasNextPage endCursor }';

/** Operations for the explorer's tabs. The queries are cheap on a repository of any size: no order, and no count. */
export function examplesFor({ config, schema, sources }: Dependencies): string[] {
  const all = [...sources.values()];
  const withFolders = all.find(({ tree }) => tree);
  const catalogs = Object.entries(config.catalogs).slice(0, MOST_CATALOGS);
  return [
    ...catalogs.map(([id, catalog]) => catalogExample(schema, id, catalog)),
    ...(withFolders ? [folderExample(withFolders)] : []),
    ...all.slice(0, 1).map(templatesExample),
    example(
      'What this gateway serves. It needs no sign-in.',
      'query Sources { sources { id kind capabilities } catalogs { id columns { name type } } }',
    ),
    withFolders?.tree ? uploadExample(withFolders.tree.rootId) : attachExample(),
  ];
}

/** The operations that are written for the sandbox's data. */
export async function sandboxExamples(): Promise<string[]> {
  const names = (await readdir(SAMPLES)).filter((name) => name.endsWith('.graphql')).sort();
  const written = await Promise.all(names.map((name) => readFile(new URL(name, SAMPLES), 'utf8')));
  return [...written, uploadExample('archive:6')];
}

function catalogExample(schema: GraphQLSchema, id: string, { type }: CatalogConfig): string {
  const comment = `The first rows of the catalog ${quoted(id)}.`;
  const row = type === undefined ? undefined : schema.getType(type);
  const list = Object.values(schema.getQueryType()?.getFields() ?? {}).find(
    (field) => getNamedType(field.type).name === `${type}Connection`,
  );
  if (!list || !isObjectType(row)) {
    const rows = `rows(first: 10) { nodes { values entry { id name } } ${MORE} }`;
    return example(comment, `query ${titleOf(id)} { catalog(id: ${quoted(id)}) { ${rows} } }`);
  }
  const columns = Object.values(row.getFields()).filter(
    (field) => field.name !== 'id' && isScalarType(getNamedType(field.type)),
  );
  const names = columns.slice(0, MOST_COLUMNS).map(({ name }) => name);
  const nodes = `nodes { ${names.join(' ')} entry { id name } }`;
  return example(comment, `query ${titleOf(id)} { ${list.name}(first: 10) { ${nodes} ${MORE} } }`);
}

function folderExample({ id }: Source): string {
  const children = `children(first: 10) { nodes { __typename id name } ${MORE} }`;
  return example(`The top folder of "${id}".`, `query Folder { source(id: "${id}") { root { id ${children} } } }`);
}

function templatesExample({ id }: Source): string {
  const query = `query Templates { templates(sources: ["${id}"]) { id fields { name type isRequired } } }`;
  return example(`The templates of "${id}".`, query);
}

function uploadExample(parent: string): string {
  return `# Stores a new document in \`parent\`.
# Pick its file under "Files to send".
mutation Upload($file: Upload!) {
  createDocument(
    input: {
      parent: ${quoted(parent)}
      file: $file
      autoRename: true
    }
  ) {
    id
    files {
      name
      size
      url
    }
  }
}
`;
}

function attachExample(): string {
  return example(
    'Attaches a file to the record $id.\n# Pick the file under "Files to send".',
    'mutation Upload($id: ID!, $file: Upload!) { updateDocument(id: $id, input: { file: $file }) { files { name size url } } }',
  );
}

function example(comment: string, operation: string): string {
  return `# ${comment}\n${print(parse(operation))}\n`;
}

function quoted(text: string): string {
  return JSON.stringify(text);
}

/** A catalog's id may be any text, and an operation's name may not. */
function titleOf(id: string): string {
  const words =
    id
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .match(/[a-z\d]+/gi) ?? [];
  const title = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return /^[A-Z]/.test(title) ? title : `Catalog${title}`;
}
