import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { sharedWorld, smallWorld, startWorld } from '../harness.js';
import { JAMIO_INVOICE } from './subgraphs.js';

const ENTITIES = `query ($references: [_Any!]!) { _entities(representations: $references) {
  __typename
  ... on Entry { id name }
  ... on Document { template { name } field(name: "Vendor") { value } }
  ... on Template { name }
  ... on Catalog { columns { name } }
} }`;

const world = sharedWorld();
const reference = (__typename: string, id: string) => ({ __typename, id });

describe('_service', () => {
  it('gives the published subgraph schema, without a credential', async () => {
    const untyped = await smallWorld({ configure: (config) => (config.catalogs = {}) });
    const { _service } = await untyped.data('{ _service { sdl } }', {}, {});
    expect(_service.sdl).toBe(readFileSync(new URL('../../schema/subgraph.graphql', import.meta.url), 'utf8'));
  });
});

describe('_entities', () => {
  describe('with 100 Laserfiche references', () => {
    const ids = Array.from({ length: 100 }, (_, index) => `archive:${1099 - index}`);
    const references = ids.map((id) => reference('Document', id));

    it('makes at most 2 calls from a cold start, the sign-in included', async () => {
      const cold = await startWorld();
      const query =
        'query ($references: [_Any!]!) { _entities(representations: $references) { ... on Entry { id name } } }';
      const calls = await cold.callsDuring(async () => {
        const { _entities } = await cold.data(query, { references });
        expect(_entities.map(({ id }: any) => id)).toEqual(ids);
      });
      expect(calls.archive.length).toBeLessThanOrEqual(2);
    });

    it('makes one call for templates and a named field, once it has the definitions', async () => {
      await world.data(ENTITIES, { references });
      const calls = await world.callsDuring(() => world.data(ENTITIES, { references }));
      expect(calls).toEqual({ archive: ['POST SimpleSearches'], works: [] });
    });
  });

  it('resolves each entity type', async () => {
    const references = [
      reference('Document', JAMIO_INVOICE),
      reference('Folder', 'archive:2'),
      reference('Shortcut', 'archive:29'),
      reference('Entry', 'archive:20'),
      reference('Template', 'archive:Invoice'),
      reference('Template', 'works:Fattura'),
      reference('Catalog', 'invoices'),
    ];
    expect((await world.data(ENTITIES, { references }))._entities).toMatchObject([
      { __typename: 'Document', template: { name: 'Fattura' } },
      { __typename: 'Folder', name: 'Invoices' },
      { __typename: 'Shortcut', id: 'archive:29' },
      { __typename: 'Document', field: { value: 'Acme Supplies' } },
      { __typename: 'Template', name: 'Invoice' },
      { __typename: 'Template', name: 'Fattura' },
      { __typename: 'Catalog', columns: [{ name: 'Vendor' }, { name: 'Total' }, { name: 'Due' }] },
    ]);
  });

  it('resolves a Jamio resource', async () => {
    const { catalog } = await world.data(
      '{ catalog(id: "notifications") { rows(first: 1) { nodes { entry { id } } } } }',
    );
    const references = [reference('Resource', catalog.rows.nodes[0].entry.id)];
    expect((await world.data(ENTITIES, { references }))._entities).toMatchObject(references);
  });

  it.each([
    ['a missing entry', reference('Document', 'archive:999999'), undefined],
    ['a missing template', reference('Template', 'archive:Nothing'), undefined],
    ['a missing catalog', reference('Catalog', 'nothing'), undefined],
    ['a malformed id', reference('Document', 'archive:twenty'), 'BAD_USER_INPUT'],
    ['an unknown source', reference('Document', 'elsewhere:20'), 'BAD_USER_INPUT'],
    ['an entry of another type', reference('Document', 'archive:2'), 'BAD_USER_INPUT'],
    ['an unknown type', reference('Order', 'archive:20'), 'BAD_USER_INPUT'],
    ['a reference without an id', { __typename: 'Document' }, 'BAD_USER_INPUT'],
  ])('nulls only %s', async (_what, bad, code) => {
    const references = [reference('Document', 'archive:20'), bad, reference('Document', JAMIO_INVOICE)];
    const { data, errors } = await world.run(ENTITIES, { references });
    expect(data._entities).toMatchObject([{ id: 'archive:20' }, null, { id: JAMIO_INVOICE }]);
    expect(errors ?? []).toMatchObject(code ? [{ path: ['_entities', 1], extensions: { code } }] : []);
  });
});
