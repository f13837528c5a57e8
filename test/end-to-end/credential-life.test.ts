import { describe, expect, it, onTestFinished, vi } from 'vitest';
import type { LaserficheDeviations } from '../../src/sandbox/index.js';
import { skippableClock } from '../clock.js';
import { basic, smallWorld } from '../harness.js';
import { record } from './samples.js';

const READS = { archive: '{ entry(id: "archive:20") { name } }', works: `{ entry(id: "${record(1)}") { name } }` };
const TEMPLATES = '{ templates(sources: ["archive"]) { name } }';
const CLIENT = { authorization: 'Bearer app-key' };

describe.each([
  ['archive', 'laserfiche', READS.archive],
  ['archive', 'laserfiche', TEMPLATES],
  ['works', 'jamio', READS.works],
] as const)('a password that has changed on %s (%s) stops opening %s', (source, server, query) => {
  async function afterChange() {
    const world = await smallWorld();
    const headers = { [`x-auth-${source}`]: basic(world.sandbox.users.mario) };
    const clock = skippableClock();
    await world.data(query, {}, headers);
    world.sandbox[server].intercept(({ call }) => (/(Token|Session)$/.test(call.path) ? { status: 401 } : undefined));
    const code = async () => (await world.run(query, {}, headers)).errors?.[0].extensions.code;
    return { world, headers, clock, code };
  }

  it('within five minutes, however busy its user is', async () => {
    const { clock, code } = await afterChange();
    const codes = [];
    for (const seconds of [140, 140, 21]) codes.push((clock.skip(seconds * 1000), await code()));
    expect(codes).toEqual([undefined, undefined, 'UNAUTHENTICATED']);
  });

  it('at signOut', async () => {
    const { world, headers, code } = await afterChange();
    expect(await world.data(`mutation { signOut(source: "${source}") }`, {}, headers)).toEqual({ signOut: true });
    expect(await code()).toBe('UNAUTHENTICATED');
  });
});

it.each([
  ['as it is', 'a"b\\c+è <d>'],
  ['in JSON', 'a\\"b\\\\c+è <d>'],
  ['in JSON of ASCII', 'a\\"b\\\\c+\\u00e8 <d>'],
  ["in .NET's JSON", 'a\\u0022b\\\\c\\u002B\\u00E8 \\u003Cd\\u003E'],
  ['in a form', 'a%22b%5Cc%2B%C3%A8+%3Cd%3E'],
  ["in .NET's form", 'a%22b%5cc%2b%c3%a8+%3cd%3e'],
  ['in a URL', 'a%22b%5Cc%2B%C3%A8%20%3Cd%3E'],
])('a password that the source echoes %s is cut out', async (_, echo) => {
  const world = await smallWorld();
  world.sandbox.laserfiche.intercept(() => ({
    status: 400,
    json: { title: `Bad ${echo}!`, error: echo, traceId: echo },
  }));
  const headers = { 'x-auth-archive': basic({ username: 'demo', password: 'a"b\\c+è <d>' }) };
  expect((await world.error(READS.archive, {}, headers)).upstream).toEqual({
    status: 400,
    code: '[secret]',
    traceId: '[secret]',
    details: 'Bad [secret]!',
  });
});

describe('on Cloud', () => {
  const onCloud = (deviations: LaserficheDeviations, change?: (sources: any) => void) =>
    smallWorld({
      sandbox: { laserfiche: { hosting: 'cloud', deviations } },
      configure(config, { users }) {
        config.sources.archive.serviceAccount = users.servicePrincipal;
        change?.(config.sources);
        config.clients = {
          app: { key: 'app-key', sources: Object.keys(config.sources).filter((id) => id !== 'works') },
        };
      },
    });

  it.each([
    [-5, 1],
    [-600, 2],
    [7200, 2],
  ])('a clock that is %i s from ours takes %i sign-ins', async (clockOffsetSeconds, signIns) => {
    const world = await onCloud({ clockOffsetSeconds });
    const { archive } = await world.callsDuring(() => world.data(READS.archive, {}, CLIENT));
    expect(archive.filter((call) => call.endsWith('Token'))).toHaveLength(signIns);
  });

  it('a refused key is tried again, as it locks no account', async () => {
    const world = await onCloud({});
    const restore = world.sandbox.laserfiche.intercept(() => ({ status: 401, json: { error: 'invalid_client' } }));
    expect((await world.error(READS.archive, {}, CLIENT)).code).toBe('UNAUTHENTICATED');
    restore();
    await world.data(READS.archive, {}, CLIENT);
  });

  it.each<[any, object, string | undefined]>([
    [{}, {}, 'RATE_LIMITED'],
    [{ callsPerMinute: 4 }, { callsPerMinute: 4 }, undefined],
    [{ callsPerMinute: 9, accountId: '7' }, { callsPerMinute: 4, accountId: 7 }, 'RATE_LIMITED'],
    [{ callsPerMinute: 4, accountId: '7' }, { callsPerMinute: 4, accountId: '8' }, undefined],
  ])(
    'when a source with %j has spent its budget, one with the same key and %j gets %s',
    async (first, second, code) => {
      const world = await onCloud({}, (sources) => {
        sources.second = { ...sources.archive, repository: 'archive', ...second };
        Object.assign(sources.archive, first);
      });
      while (!(await world.run(READS.archive, {}, CLIENT)).errors);
      // The calls that are kept for light callers go too.
      for (let left = first.callsPerMinute ? 0 : 10; left > 0; left--)
        await world.run('{ entry(id: "second:1") { id } }', {}, CLIENT);
      const { errors } = await world.run('{ entry(id: "second:20") { id } }', {}, CLIENT);
      expect(errors?.[0].extensions).toEqual(code && expect.objectContaining({ code, source: 'second' }));
    },
  );

  it.each([-3600_000, 3600_000])('a budget outlasts a step of the clock by %i ms', async (step) => {
    const world = await onCloud({}, ({ archive }) => (archive.callsPerMinute = 2));
    await world.data(READS.archive, {}, CLIENT);
    const { now } = Date;
    const stepped = vi.spyOn(Date, 'now').mockImplementation(() => now() + step);
    onTestFinished(() => stepped.mockRestore());
    expect(await world.error(READS.archive, {}, CLIENT)).toMatchObject({
      code: 'RATE_LIMITED',
      retryAfterSeconds: expect.toSatisfy((seconds) => seconds > 50 && seconds <= 61),
    });
  });
});
