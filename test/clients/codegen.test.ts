import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codegen } from '@graphql-codegen/core';
import * as schemaTypes from '@graphql-codegen/typescript';
import * as operationTypes from '@graphql-codegen/typescript-operations';
import { parse } from 'graphql';
import ts from 'typescript';
import { describe, expect, it, onTestFinished } from 'vitest';

const SCHEMA = join(import.meta.dirname, '../../schema');
const EXAMPLES = join(SCHEMA, 'examples');

const config = {
  strictScalars: true,
  scalars: {
    DateTime: 'string',
    Day: 'string',
    JSON: 'unknown',
    SafeInt: 'number',
    Upload: 'globalThis.File',
    Value: {
      input: 'string | number | boolean',
      output: 'string | number | boolean | { id: string; name: string }',
    },
  },
};

describe('GraphQL Code Generator', () => {
  it('makes types for the schema that compile, and that catch a mistake', async () => {
    const usage = `
      const filter: EntryFilter = { not: { fields: [{ name: 'Total', gt: 1000 }] } };
      const input: CreateDocumentInput = { parent: 'archive:6', file: new File([], 'a.pdf') };
      const size: number | null | undefined = ({} as Document).files?.[0]?.size;
      const mistake: EntryFilter = { tag: 1 };`;
    expect(compileErrors((await generate(schemaTypes)) + usage)).toEqual([
      "Type 'number' is not assignable to type 'string'.",
    ]);
  });

  it('makes types for the examples that compile, and that catch a mistake', async () => {
    const usage = `
      declare const result: InvoicesQuery;
      const kind: 'LASERFICHE' | 'JAMIO' | undefined = result.catalog?.rows?.nodes[0]?.entry.source.kind;
      const mistake: SearchQueryVariables = { after: 1 };`;
    expect(compileErrors((await generate(operationTypes)) + usage)).toEqual([
      "Type 'number' is not assignable to type 'string'.",
    ]);
  });
});

function generate(plugin: typeof schemaTypes | typeof operationTypes) {
  const read = (path: string) => parse(readFileSync(path, 'utf8'));
  return codegen({
    filename: 'types.ts',
    schema: read(join(SCHEMA, 'schema.graphql')),
    documents: readdirSync(EXAMPLES).map((name) => ({ location: name, document: read(join(EXAMPLES, name)) })),
    config,
    plugins: [{ plugin: {} }],
    pluginMap: { plugin },
  });
}

function compileErrors(code: string) {
  const folder = mkdtempSync(join(tmpdir(), 'codegen-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'types.ts');
  writeFileSync(file, code);
  const program = ts.createProgram([file], { strict: true, noEmit: true, skipLibCheck: true, types: [] });
  return ts.getPreEmitDiagnostics(program).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}
