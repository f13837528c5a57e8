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

it.each([
  [
    [{ by: 'CREATED_AT', direction: 'DESC' }],
    'WyJTcDIyVVhRaktNYTciLFtbIjAiLDE4MixmYWxzZSxbImFyY2hpdmU6MTE0MCIsWyIyMDI1LTA5LTIwVDA4OjIyOjA3LjAwMFoiXSw4OV1dLFsiMSIsMTI0LGZhbHNlLFsid29ya3M6LzAxMjM0NTY3ODlBQkNERUYwMTIzNDU2Nzg5QUJDREVGL0RhdGEvODI0MTY0OTYwOUY4OENDRDJBMEE1QjIzM0EwN0E1MzgiLFsiMjAyNS0wOS0yMlQxNDoyMTozOC4wMDBaIl0sNjBdXV1d',
    ['FT-0059', 'INV-0047 東京精機'],
  ],
  [
    [{ field: 'Total', direction: 'DESC' }],
    'WyJ0LXVlOWJscnY4cFEiLFtbIjAiLDE4MixmYWxzZSxbImFyY2hpdmU6MTA5OCIsWyI0NzIxLjUzIl0sNjFdXSxbIjEiLDEyNCxmYWxzZSxbIndvcmtzOi8wMTIzNDU2Nzg5QUJDREVGMDEyMzQ1Njc4OUFCQ0RFRi9EYXRhL0FFQTkyMTMyQzRDQkVCMjYzRTZBQzJCRjZDMTgzQjVEIixbIjQ3MzAuNDYiXSw2NF1dXV0',
    ['FT-0025', 'INV-0170 Fabbrica Nord S.p.A.'],
  ],
  [
    [{ field: 'Vendor' }],
    'WyJnOVRsWVlqVjNZZVMiLFtbIjAiLDE4MixmYWxzZSxbImFyY2hpdmU6MTAwMCIsWyJGYWJicmljYSBOb3JkIFMucC5BLiJdLDJdXSxbIjEiLDEyNCxmYWxzZSxbIndvcmtzOi8wMTIzNDU2Nzg5QUJDREVGMDEyMzQ1Njc4OUFCQ0RFRi9EYXRhL0VFQ0E5MUZENDM5QjZENUU4MjdFOEZEQTdGRUUzNTA0IixbIkV2ZXJncmVlbiBPcmNoYXJkcyJdLDQ4XV1dXQ',
    ['FT-0083', 'INV-0023 Fabbrica Nord S.p.A.'],
  ],
])('goes both ways from a cursor that release 0.1 made for a catalog by %j', async (orderBy, cursor, names) => {
  const query = `query ($orderBy: [EntryOrder!], $cursor: String) { catalog(id: "invoices") {
    before: rows(orderBy: $orderBy, last: 1, before: $cursor) { nodes { entry { name } } }
    after: rows(orderBy: $orderBy, first: 1, after: $cursor) { nodes { entry { name } } } } }`;
  const { before, after } = (await world.data(query, { orderBy, cursor })).catalog;
  expect([...before.nodes, ...after.nodes].map(({ entry }) => entry.name)).toEqual(names);
});
