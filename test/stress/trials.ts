import { Readable } from 'node:stream';
import { buildClientSchema, getIntrospectionQuery } from 'graphql';
import { request } from 'undici';
import type { Sandbox } from '../../src/index.js';
import { Client } from '../bench/client.js';
import { generatedIds, MB, range } from '../end-to-end/samples.js';
import { validQueries } from './generator.js';
import { aliases, AMPLIFIERS, LIMITS, rows, type Input } from './inputs.js';
import { UPSTREAM_TRIALS } from './upstream-trials.js';

/** Lower than their defaults, which would only measure the disk. */
export const FILE_LIMITS = { maxFileBytes: 32 * MB, maxSpoolBytes: 48 * MB };

export interface Scene {
  client: Client;
  sandbox: Sandbox;
  seed: number;
  queries: number;
}

export interface Trial {
  name: string;
  /** Resolves to the errors of all its requests. */
  run(scene: Scene): Promise<{ message: string; extensions: { code: string } }[]>;
  /** What one of the errors has to say. Absent: there may be none. */
  refusal?: string;
  /** For several requests, or one at the edge: being refused and being answered are both right. */
  mayBeRefused?: boolean;
}

const FILLING = Buffer.alloc(MB);
const INBOX = { parent: 'archive:6', autoRename: true };

const errorsOf = ({ errors = [] }: any) => errors;

async function inTurn<T>(items: Iterable<T>, send: (item: T) => Promise<unknown>) {
  const errors = [];
  for (const item of items) errors.push(...errorsOf(await send(item)).slice(0, 10));
  return errors;
}

const atOnce = async (count: number, send: () => Promise<unknown>) =>
  (await Promise.all(range(count).map(send))).flatMap(errorsOf);

const single = ({ name, query, variables, refusal }: Input): Trial => ({
  name,
  refusal,
  run: ({ client }) => client.run(query, variables).then(errorsOf),
});

async function upload({ client }: Scene, sizes: number[]) {
  const variables = Object.fromEntries(sizes.map((_, index) => [`i${index}`, INBOX]));
  const declared = sizes.map((_, index) => `$i${index}: CreateDocumentInput!`);
  const fields = sizes.map((_, index) => `a${index}: createDocument(input: $i${index}) { id }`);
  const query = `mutation (${declared.join()}) { ${fields.join(' ')} }`;
  const map = Object.fromEntries(sizes.map((_, index) => [index, [`variables.i${index}.file`]]));
  const part = (disposition: string) => `\r\n--b\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;
  function* body() {
    yield part('name=operations') + JSON.stringify({ query, variables }) + part('name=map') + JSON.stringify(map);
    for (const [index, size] of sizes.entries()) {
      yield part(`name=${index}; filename=a.pdf`);
      for (let left = size; left > 0; left -= MB) yield FILLING.subarray(0, left);
    }
    yield '\r\n--b--';
  }
  const headers = { ...client.headers, 'content-type': 'multipart/form-data; boundary=b' };
  const reply = await request(client.url, { method: 'POST', headers, body: Readable.from(body()) });
  return errorsOf(await reply.body.json());
}

async function withTags({ client, sandbox }: Scene, megabytes: number) {
  const tag = JSON.stringify({ id: 1, name: 'x'.repeat(1000) });
  const body = `{"value":[${`${tag},`.repeat(megabytes * 1000)}${tag}]}`;
  const stop = sandbox.laserfiche.intercept(({ call }) =>
    call.path.endsWith('/Tags') ? { status: 200, body, headers: { 'content-type': 'application/json' } } : undefined,
  );
  return errorsOf(await client.run('{ entry(id: "archive:20") { tags } }').finally(stop));
}

const failSignIns = ({ client }: Scene, username: string, count: number) =>
  inTurn(range(count), (index) =>
    client.run(`mutation { signIn(source: "works", username: "${username}", password: "${index}") { token } }`),
  );

export const TRIALS: Trial[] = [
  ...LIMITS.map(single),
  { name: 'maxFileBytes, under', run: (scene) => upload(scene, [32 * MB]) },
  { name: 'maxFileBytes, over', run: (scene) => upload(scene, [128 * MB]), refusal: 'limits.maxFileBytes' },
  { name: 'maxSpoolBytes, under', run: (scene) => upload(scene, [24 * MB, 24 * MB]) },
  {
    name: 'maxSpoolBytes, over',
    run: (scene) => upload(scene, Array(5).fill(24 * MB)),
    refusal: 'limits.maxSpoolBytes',
  },
  { name: 'maxFiles, under', run: (scene) => upload(scene, Array(50).fill(10)) },
  { name: 'maxFiles, over', run: (scene) => upload(scene, Array(2000).fill(10)), refusal: 'limits.maxFiles' },
  { name: 'maxReplyBytes, under', run: (scene) => withTags(scene, 15) },
  { name: 'maxReplyBytes, over', run: (scene) => withTags(scene, 60), refusal: 'limits.maxReplyBytes' },
  { name: 'maxFailedSignIns, under', run: (scene) => failSignIns(scene, 'one', 10), refusal: 'UNAUTHENTICATED' },
  { name: 'maxFailedSignIns, over', run: (scene) => failSignIns(scene, 'two', 50), refusal: 'RATE_LIMITED' },
  ...UPSTREAM_TRIALS,
  ...AMPLIFIERS.map(single),
  {
    ...single({ name: '1,000 rows of 200 formulas', query: `{ ${rows(aliases(200, 'evaluate(formula: "=1+1")'))} }` }),
    mayBeRefused: true,
  },
  {
    name: '300 queries of 60 columns, each sent twice',
    run: ({ client }) =>
      inTurn(
        generatedIds(300).flatMap((id) => [id, id]),
        (id) => client.run(`{ entry(id: "${id}") { ${aliases(60, 'field(name: "Vendor") { value }')} } }`),
      ),
  },
  {
    name: '300 queries of 40 columns, each sent twice',
    run: ({ client }) =>
      inTurn(
        generatedIds(300).flatMap((id) => [id, id]),
        (id) => client.run(`{ entry(id: "${id}") { ${aliases(40, 'field(name: "Vendor") { value }')} } }`),
      ),
  },
  {
    name: '500 patterns of 500 KB',
    mayBeRefused: true,
    run: ({ client }) =>
      inTurn(range(500), (index) =>
        new Client(client.url).run(`{ render(pattern: "${index}${'x'.repeat(500_000)}") }`),
      ),
  },
  {
    name: '12 of the largest results at once',
    mayBeRefused: true,
    run: ({ client }) =>
      atOnce(12, () => client.run(LIMITS.find(({ name }) => name === 'maxResultValues, under')!.query)),
  },
  {
    name: '100 bodies of 300,000 objects at once',
    mayBeRefused: true,
    run({ client }) {
      const variables = { padding: range(30).map(() => Array(10_000).fill({})) };
      return atOnce(100, () => client.run(`{ ${rows('id', 5)} }`, variables));
    },
  },
  {
    name: 'generated queries, each sent twice',
    mayBeRefused: true,
    async run({ client, seed, queries }) {
      const all = validQueries(buildClientSchema(await client.data(getIntrospectionQuery())), seed);
      const twice = range(queries).flatMap(() => Array(2).fill(all.next().value));
      return inTurn(twice, ({ query, variables }) => client.run(query, variables));
    },
  },
];
