import { existsSync, readdirSync } from 'node:fs';
import { URL } from 'node:url';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Each folder of src/, and the others that it may import. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  model: [],
  sandbox: [],
  explorer: [],
  config: ['model'],
  expressions: ['model'],
  sources: ['model', 'config'],
  query: ['model', 'expressions'],
  writes: ['model', 'expressions', 'query'],
  graphql: ['model', 'config', 'expressions', 'query', 'writes'],
  server: ['model', 'config', 'query', 'writes', 'graphql', 'sources'],
};
const FOLDERS = [...Object.keys(MAY_IMPORT), 'cli'];
const PURE = ['model', 'expressions', 'query', 'writes'];

const SOURCES = new URL('src/sources/', import.meta.url);
/** A kind of source is a folder with a descriptor. */
const KINDS = readdirSync(SOURCES).filter((name) => existsSync(new URL(`${name}/index.ts`, SOURCES)));
const ANY_KIND = KINDS.join('|');
const NAME_NO_KIND = ['model', 'query', 'writes', 'server', 'config'];

function importsOf(folder, files = `src/${folder}/**`, alsoForbidden = [], allowed = '') {
  const forbidden = FOLDERS.filter((other) => other !== folder && !MAY_IMPORT[folder].includes(other));
  const patterns = [
    {
      regex: `^${allowed && `(?!.*/${allowed}$)`}(\\.\\./)+(${[...forbidden, ...alsoForbidden].join('|')})/`,
      message: `${files} may not import that.`,
    },
  ];
  if (PURE.includes(folder)) {
    patterns.push({
      regex: 'graphql|fastify|undici|^node:(https?|net)$',
      message: `${folder} knows no HTTP or GraphQL.`,
    });
  }
  if (folder !== 'sandbox' && MAY_IMPORT[folder].includes('sources')) {
    patterns.push({ regex: `/sources/(${ANY_KIND})/`, message: "Only sources/ knows a vendor's wire format." });
  }
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', '**/node_modules', 'docs/example/app/generated.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      'no-eval': 'error',
      curly: ['error', 'multi-line'],
    },
  },
  Object.keys(MAY_IMPORT).map((folder) => importsOf(folder)),
  KINDS.map((kind) => [
    importsOf(
      'sources',
      `src/sources/${kind}/**`,
      KINDS.filter((other) => other !== kind),
    ),
    importsOf('graphql', `src/graphql/${kind}/**`, [], `sources/${kind}/filter-language.js`),
  ]),
  importsOf('sources', 'src/sources/http/**', KINDS),
  {
    files: NAME_NO_KIND.map((folder) => `src/${folder}/**`),
    rules: {
      'no-restricted-syntax': [
        'error',
        ...['name', 'raw', 'value.raw'].map((text) => ({
          selector: `[${text}=/${ANY_KIND}/i]`,
          message: 'This folder names no kind of source. Put it in the descriptor of that kind.',
        })),
      ],
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
