import { checkCatalogTypes } from './catalog-shape.js';
import { checkKnown, type Problem } from './problems.js';
import type { CatalogConfig, Config } from './schema.js';
import { kindOf, type CatalogPartConfig, type KindSettings } from './sources.js';

const COMMON_PART_KEYS = ['source', 'template', 'columns'];

/** What is wrong between the parts of a configuration, each of which is well formed. */
export function* crossCheck(config: Config, kinds: readonly KindSettings[]): Generator<Problem> {
  for (const [id, source] of Object.entries(config.sources)) {
    yield* below(['sources', id], kindOf(source, kinds).crossCheck?.(source) ?? []);
  }
  for (const [id, catalog] of Object.entries(config.catalogs)) {
    for (const [index, part] of catalog.from.entries()) {
      yield* below(['catalogs', id, 'from', index], checkCatalogPart(part, catalog, config, kinds));
    }
  }
  yield* checkCatalogTypes(config.catalogs);
  yield* checkClients(config);
}

function* below(parent: Problem['path'], problems: Iterable<Problem>): Generator<Problem> {
  for (const { path, message } of problems) yield { path: [...parent, ...path], message };
}

function* checkCatalogPart(
  part: CatalogPartConfig,
  catalog: CatalogConfig,
  { sources }: Config,
  kinds: readonly KindSettings[],
): Generator<Problem> {
  yield* checkKnown('source', part.source, sources, ['source']);
  for (const column of Object.keys(part.columns)) {
    yield* checkKnown('column', column, catalog.columns, ['columns', column]);
  }

  const source = Object.hasOwn(sources, part.source) ? sources[part.source] : undefined;
  if (!source) return;
  const rules = kindOf(source, kinds).catalogPart;
  if (!rules) {
    yield { path: ['source'], message: `a catalog cannot take rows from a ${source.kind} source` };
    return;
  }
  const allowed = [...COMMON_PART_KEYS, ...Object.keys(rules.keys ?? {})];
  const hasForeignKey = Object.entries(part).some(([key, value]) => value !== undefined && !allowed.includes(key));
  if (hasForeignKey || !rules.isComplete(part)) yield { path: [], message: `expected ${rules.expected}` };
  yield* rules.crossCheck?.(part, source) ?? [];
}

function* checkClients({ clients, sources }: Config): Generator<Problem> {
  const keys = new Set<string>();
  for (const [name, client] of Object.entries(clients)) {
    if (keys.has(client.key)) yield { path: ['clients', name, 'key'], message: 'another client has the same key' };
    keys.add(client.key);
    for (const id of client.sources) {
      const path = ['clients', name, 'sources'];
      yield* checkKnown('source', id, sources, path);
      if (sources[id] && !sources[id].serviceAccount) yield { path, message: `source "${id}" has no serviceAccount` };
    }
  }
}
