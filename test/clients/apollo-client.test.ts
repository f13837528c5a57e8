import { randomBytes } from 'node:crypto';
import { gql, type ApolloClient } from '@apollo/client';
import { beforeAll, describe, expect, it } from 'vitest';
import { sharedWorld } from '../harness.js';
import { createClient, download, searchAll, signIn, upload } from './apollo-client.js';

const world = sharedWorld();

describe('Apollo Client', () => {
  let client: ApolloClient;

  beforeAll(async () => {
    client = createClient(`${world.url}/graphql`);
    await signIn(client, 'archive', 'demo', 'demo');
    await signIn(client, 'works', 'demo', 'demo');
  });

  it("gets the error's code for a wrong password", async () => {
    await expect(signIn(client, 'archive', 'demo', 'mistyped')).rejects.toMatchObject({
      errors: [{ extensions: { code: 'UNAUTHENTICATED', source: 'archive' } }],
    });
  });

  it('pages a search across both sources', async () => {
    const filter = {
      or: [
        { template: 'Invoice', fields: [{ name: 'Vendor', contains: 'Zenith' }] },
        { template: 'Fattura', fields: [{ name: 'Fornitore', contains: 'Zenith' }] },
      ],
    };
    const { search } = await world.data(
      'query ($filter: EntryFilter) { search(filter: $filter, orderBy: [{ by: NAME }], first: 100) { nodes { id name } } }',
      { filter },
    );
    expect(search.nodes.length).toBeGreaterThan(40);
    expect(await searchAll(client, filter)).toMatchObject(search.nodes);
  });

  it.each([
    ["a folder's children", 'entry(id: "archive:2") { id ... on Folder { list: children(PAGE) { LIST } } }', 'id'],
    ["a catalog's rows", 'catalog(id: "invoices") { id list: rows(PAGE) { LIST } }', 'entry { id }'],
  ])('joins the pages of %s with fetchMore', async (_what, field, node) => {
    const list = `edges { cursor node { ${node} } } pageInfo { hasNextPage endCursor }`;
    const text = `query ($first: Int!, $after: String) {
      owner: ${field.replace('PAGE', 'first: $first, after: $after').replace('LIST', list)} }`;
    const watched = client.watchQuery<any>({ query: gql(text), variables: { first: 5 } });
    const { data } = await watched.refetch();
    await watched.fetchMore({ variables: { after: data.owner.list.pageInfo.endCursor } });

    const nodesOf = ({ owner }: any) => owner.list.edges.map((edge: any) => edge.node);
    const joined = nodesOf(client.readQuery({ query: gql(text), variables: { first: 5 } }));
    expect(joined).toHaveLength(10);
    expect(joined).toMatchObject(nodesOf(await world.data(text, { first: 10 })));
  });

  it.each([
    ['Laserfiche', { parent: 'archive:6' }],
    ['Jamio', { parent: 'works', template: 'Fattura' }],
  ])('uploads a file to %s, and gets it back by its link', async (_product, place) => {
    const bytes = randomBytes(200_000);
    const id = await upload(client, { ...place, file: new File([bytes], 'scan.pdf', { type: 'application/pdf' }) });
    const response = await download(client, id);
    expect(response.headers.get('content-disposition')).toContain('scan.pdf');
    expect(Buffer.from(await response.arrayBuffer()).equals(bytes)).toBe(true);
  });
});
