import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { openConfig } from '../config/open.js';
import { ERROR_CODES } from '../../src/index.js';
import { sharedWorld, startWorld } from '../harness.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page: string) => readFileSync(page, 'utf8');
const blocksIn = (page: string, language: string) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code!);
const allBlocks = (language: string) =>
  PAGES.flatMap((page) => blocksIn(page, language).map((code, index) => ({ page, number: index + 1, code })));

const world = sharedWorld();

it.each(allBlocks('graphql'))('GraphQL example $number of $page runs', async ({ code }) => {
  const data = await world.data(code);
  expect(Object.values(data)).not.toContain(null);
  expect(JSON.stringify(data)).not.toContain('"nodes":[]');
});

it("the README's query has the answer that it shows", async () => {
  expect(await (await startWorld()).data(blocksIn('README.md', 'graphql')[0]!)).toEqual(
    JSON.parse(blocksIn('README.md', 'json')[0]!),
  );
});

it.runIf(process.platform === 'linux')('the curl example uploads', async () => {
  const command = blocksIn('docs/writes-and-files.md', 'sh')[0]!.replace('http://127.0.0.1:4000', world.url);
  const { stdout } = await promisify(execFile)('sh', ['-c', command]);
  expect(JSON.parse(stdout)).toEqual({ data: { createDocument: { id: expect.stringMatching(/^archive:/) } } });
});

it.each(allBlocks('yaml').filter(({ code }) => /^sources:[^]*kind:/m.test(code)))(
  'configuration $number of $page is valid',
  async ({ code }) => {
    const anyVariable = new Proxy({}, { get: () => 'value' });
    expect((await openConfig(code, anyVariable)).sources).toHaveProperty('archive');
  },
);

describe('the manual', () => {
  it('has no broken link', () => {
    const anchorsOf = (page: string) =>
      [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title!
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...PAGES, 'docs/example/README.md'].flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)].flatMap(([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page} ${link}`;
      }),
    );
    expect(broken).toEqual([]);
  });

  it('names every setting and error code', () => {
    const settings = new Set<string>();
    JSON.parse(
      read('schema/config.schema.json'),
      (key, value) => (key === 'properties' && Object.keys(value).forEach((name) => settings.add(name)), value),
    );
    const text = PAGES.map(read).join();
    expect(
      [...settings, ...ERROR_CODES].filter((name) => !new RegExp(`[\`.]${name}[\`.:]|\\b${name}:`).test(text)),
    ).toEqual(['$schema']);
  });
});
