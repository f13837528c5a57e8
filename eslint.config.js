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

function importsOf(folder, files = `src/${folder}/**`, alsoForbidden = []) {
  const forbidden = FOLDERS.filter((other) => other !== folder && !MAY_IMPORT[folder].includes(other));
  const patterns = [
    { regex: `^(\\.\\./)+(${[...forbidden, ...alsoForbidden].join('|')})/`, message: `${files} may not import that.` },
  ];
  if (PURE.includes(folder)) {
    patterns.push({
      regex: 'graphql|fastify|undici|^node:(https?|net)$',
      message: `${folder} knows no HTTP or GraphQL.`,
    });
  }
  if (folder !== 'sources' && folder !== 'sandbox') {
    patterns.push({ regex: '/sources/(laserfiche|jamio)/', message: "Only sources/ knows a vendor's wire format." });
  }
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', '**/node_modules'] },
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
  importsOf('sources', 'src/sources/laserfiche/**', ['jamio']),
  importsOf('sources', 'src/sources/jamio/**', ['laserfiche']),
  importsOf('sources', 'src/sources/http/**', ['laserfiche', 'jamio']),
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
