import { readFileSync } from 'node:fs';

export const ZONE = 'America/Los_Angeles';

/** Fields here, and ranges in Calc. */
export const COLUMNS: Record<string, (string | number | null)[]> = {
  Amounts: [12.5, -3, null, 40, 0, 7.25],
  Counts: [1, 2, 3, 0, 5, 2],
  Kinds: ['Tool', 'part', 'tool', null, 'Toolbox', 'a*'],
  Mixed: [4, 'n/a', null, 10, 'x', 1.5],
  Nothing: [null],
};

export const pathOf = (name: string) => new URL(`${name}.jsonl`, import.meta.url);

/** The last item of each case is the answer, or null for a refusal. */
export function casesOf(name: 'dotnet' | 'calc'): any[][] {
  return readFileSync(pathOf(name), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}
