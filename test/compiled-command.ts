import { buildSync } from 'esbuild';
import { mkdtempSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { inject } from 'vitest';

let main: string | undefined;

/** The command's entry point, in a package made from today's source. It starts in a third of the time that tsx takes. */
export function compiledCommand() {
  if (main) return main;
  const root = mkdtempSync(join(inject('scratchFolder'), 'package-'));
  for (const name of ['package.json', 'node_modules', 'schema']) symlinkSync(resolve(name), join(root, name));
  const entryPoints = readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts') && !path.startsWith('explorer'))
    .map((path) => join('src', path));
  buildSync({ entryPoints, outbase: 'src', outdir: join(root, 'dist'), target: 'es2023' });
  return (main = join(root, 'dist/cli/main.js'));
}
