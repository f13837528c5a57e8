import { describe, expect, it } from 'vitest';
import { configJsonSchema } from '../../src/config/json-schema.js';
import { checkConfig } from '../../src/config/load.js';
import { SOURCE_KINDS } from '../../src/sources/registry.js';
import { served } from '../graphql/schemas.js';
import { DEMO } from '../harness.js';
import { NOTES, sharedMemoryWorld, WITH_MEMORY } from './memory-world.js';

describe('a gateway with a third kind', () => {
  const world = sharedMemoryWorld();
  const headers = { ...DEMO, 'x-auth-notes': 'Bearer any' };
  const data = (query: string) => world.data(query, {}, headers);

  it('has it in its own schema, and in no other', async () => {
    expect((await data('{ sources { kind } }')).sources.map(({ kind }) => kind)).toEqual([
      'LASERFICHE',
      'JAMIO',
      'MEMORY',
    ]);
    expect((served.getType('SourceKind') as any).getValues().map(({ name }) => name)).toEqual(['LASERFICHE', 'JAMIO']);
  });

  it.each([
    ['{ laserfiche: { hasPages: true } }', 0],
    ['{ not: { laserfiche: { hasPages: true } } }', 130],
    ['{ or: [{ laserfiche: { hasPages: true } }, { name: { eq: "note 7" } }] }', 1],
    ['{ tag: "Urgent" }', 0],
    ['{ not: { tag: "Urgent" } }', 130],
    ['{ inFolder: { id: "archive:1", recursive: true } }', 0],
    ['{ kinds: [FOLDER] }', 0],
    ['{ fileSize: { gt: 0 } }', 0],
    ['{ fields: [{ name: "Net", lt: 10 }, { name: "Topics", eq: "B" }] }', 10],
  ])('answers %s for it', async (filter, totalCount) => {
    expect(await data(`{ search(sources: ["notes"], filter: ${filter}) { totalCount } }`)).toEqual({
      search: { totalCount },
    });
  });

  it("merges its rows with another source's", async () => {
    const { search } = await data(`{ search(sources: ["notes", "archive"], orderBy: [{ by: NAME }],
      filter: { name: { in: ["Note 9", "Records", "Note 10", "Ledgers"] } }) { nodes { name } } }`);
    expect(search.nodes.map(({ name }) => name)).toEqual(['Ledgers', 'Note 10', 'Note 9', 'Records']);
  });

  it('gives nothing for each part that it leaves out', async () => {
    const query = `{ source(id: "notes") { root { id } } entry(id: "notes:1") { path parent { id } tags links { label }
      ... on Document { files { id } pages { number } } } }`;
    expect(await data(query)).toEqual({
      source: { root: null },
      entry: { path: null, parent: null, tags: [], links: [], files: [], pages: [] },
    });
    expect(await data('mutation { signOut(source: "notes") }')).toEqual({ signOut: false });
  });

  it.each([
    ['{ search(sources: ["notes"], filter: { text: { words: ["a"] } }) { totalCount } }', 'FULL_TEXT'],
    ['{ search(sources: ["notes"], filter: { not: { text: { words: ["a"] } } }) { totalCount } }', 'FULL_TEXT'],
    ['{ entryByPath(source: "notes", path: "/") { id } }', 'FOLDERS'],
    ['mutation { signIn(source: "notes", username: "a", password: "b") { token } }', 'PASSWORD_SIGN_IN'],
    ['mutation { createDocument(input: { parent: "notes", name: "New" }) { id } }', 'read-only'],
    ['mutation { updateEntry(id: "notes:1", input: { name: "New" }) { id } }', 'read-only'],
    ['mutation { removeTemplate(id: "notes:1") { id } }', 'read-only'],
    ['mutation { deleteEntry(id: "notes:1") { id } }', 'read-only'],
  ])('refuses %s', async (query, cause) => {
    expect(await world.error(query, {}, headers)).toMatchObject({
      code: 'UNSUPPORTED',
      source: 'notes',
      message: expect.stringContaining(cause),
    });
  });
});

describe("a third kind's configuration", () => {
  const sources = { notes: NOTES };
  const withPart = (part: object) => ({
    sources,
    catalogs: { all: { columns: {}, from: [{ source: 'notes', ...part }] } },
  });

  it('opens only where the kind is registered', () => {
    expect(checkConfig({ sources }, WITH_MEMORY).sources.notes).toMatchObject({ template: 'Note' });
    expect(() => checkConfig({ sources }, SOURCE_KINDS)).toThrow('expected laserfiche or jamio, but got "memory"');
  });

  it('is checked against its own settings, which the JSON Schema shows', () => {
    expect(() => checkConfig({ sources: { notes: { ...NOTES, row: [] } } }, WITH_MEMORY)).toThrow(
      'sources.notes: unknown key "row"; the nearest valid key is "rows"',
    );
    const { oneOf } = (configJsonSchema(WITH_MEMORY) as any).properties.sources.additionalProperties;
    expect(Object.keys(oneOf[2].properties)).toEqual(['kind', 'template', 'fields', 'rows']);
  });

  it('is in a catalog only as its descriptor allows', () => {
    expect(() => checkConfig(withPart({}), WITH_MEMORY)).toThrow(
      'catalogs.all.from.0.source: a catalog cannot take rows from a memory source',
    );
    const catalogPart = { expected: 'only a template', isComplete: () => true };
    const kinds = WITH_MEMORY.map((kind) => (kind.name === 'memory' ? { ...kind, catalogPart } : kind));
    expect(checkConfig(withPart({ template: 'Note' }), kinds).catalogs).toHaveProperty('all');
    expect(() => checkConfig(withPart({ syntax: '{LF:ID=1}' }), kinds)).toThrow(
      'catalogs.all.from.0: expected only a template',
    );
  });
});
