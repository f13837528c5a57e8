// Bundles the explorer into dist/explorer/, with the licences of all that the bundle holds.
import { createHash } from 'node:crypto';
import { copyFile, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';

const ROOT = join(import.meta.dirname, '../..');
const OUT = join(ROOT, 'dist/explorer');
const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const NOTICE_FILE = /^(licen[cs]e|notice|thirdpartynotices)/i;

await rm(OUT, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: ROOT,
  entryPoints: {
    main: 'src/explorer/main.tsx',
    'signed-in': 'src/explorer/sign-in/signed-in.ts',
    'editor.worker': 'monaco-editor/editor/editor.worker.js',
    'graphql.worker': 'monaco-graphql/esm/graphql.worker.js',
    'json.worker': 'monaco-editor/languages/features/json/json.worker.js',
  },
  outdir: OUT,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  loader: { '.ttf': 'file' },
  // Only for subscriptions, which the gateway does not have.
  external: ['graphql-ws'],
  legalComments: 'eof',
  metafile: true,
  logLevel: 'warning',
});

const notices = await Promise.all(bundledPackages(metafile).map(noticeOf));
const fonts = await readFile(join(ROOT, 'src/explorer/font-licences.txt'), 'utf8');
await writeFile(join(OUT, 'licences.txt'), [...notices, fonts].join(`\n\n${'='.repeat(80)}\n\n`));
await copyFile(join(ROOT, 'src/explorer/sign-in/signed-in.html'), join(OUT, 'signed-in.html'));
await writeFile(join(OUT, 'version.txt'), await digestOf(OUT));

/** Names this build, so that a browser can keep its files until there is another. */
async function digestOf(folder) {
  const hash = createHash('sha256');
  for (const name of (await readdir(folder)).sort()) hash.update(await readFile(join(folder, name)));
  return hash.digest('hex').slice(0, 16);
}

function bundledPackages({ outputs }) {
  const files = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []));
  return [...folders].sort().map((folder) => join(ROOT, folder));
}

async function noticeOf(folder) {
  const { name, version, license } = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8'));
  const files = (await readdir(folder)).filter((file) => NOTICE_FILE.test(file));
  const texts = await Promise.all(files.map((file) => readFile(join(folder, file), 'utf8')));
  return [`${name} ${version} (${license})`, ...texts.map((text) => text.trim())].join('\n\n');
}
