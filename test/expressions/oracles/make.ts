// Makes dotnet.jsonl and calc.jsonl again. It needs Debian's mono-mcs and libreoffice-calc, which the tests do not.
//   npx tsx test/expressions/oracles/make.ts [times as many cases] [seed]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { calcCases } from './calc.js';
import { pathOf } from './data.js';
import { dotnetCases } from './dotnet.js';

const [times = 1, seed = 1] = process.argv.slice(2).map(Number);
const folder = mkdtempSync(join(tmpdir(), 'oracles-'));

function save(name: string, cases: unknown[]) {
  writeFileSync(pathOf(name), cases.map((one) => `${JSON.stringify(one)}\n`).join(''));
  console.log(`${name}: ${cases.length} cases`);
}

try {
  save('dotnet', dotnetCases(150 * times, seed, folder));
  save('calc', calcCases(20 * times, seed, folder));
} finally {
  rmSync(folder, { recursive: true });
}
