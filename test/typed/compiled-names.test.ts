import { beforeEach, expect, it } from 'vitest';
import { smallWorld } from '../harness.js';
import { compileAtOnce } from '../server/compiling.js';

beforeEach(compileAtOnce);

it('fields whose paths read alike when joined by _ each get their own selection', async () => {
  const world = await smallWorld();
  const data = await world.data(`{
    a: invoice(id: "archive:20") { b: supplier { country } }
    b_a: invoice(id: "archive:20") { vendor }
  }`);
  expect(data).toEqual({ a: { b: { country: 'US' } }, b_a: { vendor: 'Acme Supplies' } });
});

it('fields that read alike when joined to their type each get their own resolver', async () => {
  const catalog = (type: string, field: string, as: string) => ({
    type,
    columns: { [field]: { type: 'text', multiValue: true, as } },
    from: [{ source: 'archive', template: 'Invoice' }],
  });
  const world = await smallWorld({
    configure(config) {
      config.catalogs = { one: catalog('Bill', 'Vendor', 'stop'), other: catalog('Bills', 'Item', 'top') };
    },
  });
  expect(await world.data('{ bill(id: "archive:20") { stop } bills(id: "archive:20") { top } }')).toEqual({
    bill: { stop: ['Acme Supplies'] },
    bills: { top: ['Copier paper', '12" pipe'] },
  });
});
