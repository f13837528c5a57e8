import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';

const ROOT = join(import.meta.dirname, '../..');
const SNIPPET = /^```(?:ts|sdl)\n(.*?)^```$/gms;

const read = (...path: string[]) => readFileSync(join(ROOT, ...path), 'utf8');

describe('the manual', () => {
  it.each([
    ['docs/clients.md', 'test/clients'],
    ['docs/federation.md', 'test/federation'],
  ])('quotes, in %s, only code that runs in %s', (page, folder) => {
    const files = readdirSync(join(ROOT, folder)).map((name) => read(folder, name));
    const snippets = [...read(page).matchAll(SNIPPET)].map(([, code]) => code!);
    expect(snippets).not.toEqual([]);
    expect(snippets.filter((snippet) => !files.some((file) => file.includes(snippet)))).toEqual([]);
  });
});
