import { expect, it } from 'vitest';
import { sharedWorld } from '../harness.js';

const world = sharedWorld();

it("goes on from a cursor that release 0.1 made for a filter with a kind's own criteria", async () => {
  const after = 'WyIzd0JDTjljRDZlUkkiLFtbImFyY2hpdmUvc2VhcmNoIiw2MSxmYWxzZSxbImFyY2hpdmU6MTAwMCIsW10sMV1dXV0';
  const query = `query ($after: String) { search(first: 2, after: $after, filter: {
    template: "Invoice", laserfiche: { id: { lt: 1100 }, name: { contains: "0" } },
    not: { laserfiche: { hasPages: false, onHold: true } } }) { nodes { id } } }`;
  expect((await world.data(query, { after })).search.nodes).toEqual([{ id: 'archive:1001' }, { id: 'archive:1003' }]);
});
