import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codegen } from '@graphql-codegen/core';
import * as documents from '@graphql-codegen/typed-document-node';
import * as operations from '@graphql-codegen/typescript-operations';
import { buildClientSchema, getIntrospectionQuery, parse, printSchema } from 'graphql';

const OPERATIONS = join(import.meta.dirname, 'app/operations.graphql');
const GENERATED = join(import.meta.dirname, 'app/generated.ts');

const config = {
  useTypeImports: true,
  // Apollo Client asks for `__typename` everywhere.
  nonOptionalTypename: true,
  skipTypeNameForRoot: true,
  defaultScalarType: 'unknown',
  scalars: { Decimal: 'string', Day: 'string', DateTime: 'string', SafeInt: 'number', Upload: 'File' },
};

/** Checks the app's operations against the gateway's schema, and writes a typed document for each. */
export async function generateTypes(endpoint: string): Promise<void> {
  const response = await fetch(endpoint, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: getIntrospectionQuery() }),
  });
  const code = await codegen({
    filename: GENERATED,
    schema: parse(printSchema(buildClientSchema((await response.json()).data))),
    documents: [{ location: OPERATIONS, document: parse(await readFile(OPERATIONS, 'utf8')) }],
    config,
    plugins: [{ operations: {} }, { documents: {} }],
    pluginMap: { operations, documents },
  });
  await writeFile(GENERATED, code);
}
