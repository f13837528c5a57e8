// Writes the files in schema/ that follow from the source. With --check, fails if one is stale instead.
import { readFile, writeFile } from 'node:fs/promises';
import { printSchema } from 'graphql';
import { configJsonSchema } from '../config/json-schema.js';
import { printSubgraph } from '../graphql/federation.js';
import { buildSchemas } from '../graphql/schema.js';
import { SOURCE_KINDS } from '../sources/registry.js';

const { api } = buildSchemas({ kinds: SOURCE_KINDS });
const files = {
  'schema.graphql': `${printSchema(api)}\n`,
  'subgraph.graphql': await printSubgraph(api),
  'config.schema.json': `${JSON.stringify(configJsonSchema(SOURCE_KINDS), null, 2)}\n`,
};

for (const [name, content] of Object.entries(files)) {
  const file = new URL(`../../schema/${name}`, import.meta.url);
  if (!process.argv.includes('--check')) await writeFile(file, content);
  else if ((await readFile(file, 'utf8').catch(() => '')) !== content) {
    console.error(`schema/${name} is stale. Run \`npm run schema\`.`);
    process.exitCode = 1;
  }
}
