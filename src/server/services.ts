import { ConfigError, type Problem } from '../config/problems.js';
import type { Config } from '../config/schema.js';
import type { Services } from '../graphql/context.js';
import type { Catalog } from '../model/catalog.js';
import { GatewayError } from '../model/errors.js';
import type { SharedLeases } from '../model/leases.js';
import type { Source } from '../model/source.js';
import type { WriteLog } from '../writes/attempt.js';
import { Formulas } from '../writes/formulas.js';
import { EntryLocks } from '../writes/entry-locks.js';

/** Compiles the configuration's formulas and catalogs, so that a mistake in one stops the start. */
export function createServices(
  config: Config,
  sources: ReadonlyMap<string, Source>,
  { log, leases }: { log?: WriteLog; leases?: SharedLeases } = {},
): Services {
  const problems: Problem[] = [];
  const checking = (path: Problem['path'], check: () => void): void => {
    try {
      check();
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      problems.push({ path, message: error.message });
    }
  };

  const formulas = new Formulas();
  for (const [id, source] of Object.entries(config.sources)) {
    for (const [template, byField] of Object.entries(source.formulas ?? {})) {
      checking(['sources', id, 'formulas', template], () => formulas.add(id, template, byField));
    }
  }

  const catalogs = catalogsOf(config);
  for (const { id, parts } of catalogs) {
    for (const [index, { sourceId, syntax }] of parts.entries()) {
      if (syntax) {
        checking(['catalogs', id, 'from', index, 'syntax'], () => sources.get(sourceId)?.checkSyntax?.(syntax));
      }
    }
  }

  if (problems.length > 0) throw ConfigError.listing(problems);
  return {
    formulas,
    locks: new EntryLocks(leases),
    log,
    limits: config.limits,
    catalogs: new Map(catalogs.map((catalog) => [catalog.id, catalog])),
  };
}

function catalogsOf({ catalogs }: Config): Catalog[] {
  return Object.entries(catalogs).map(([id, { description, columns, from }]) => ({
    id,
    description: description ?? null,
    columns: Object.entries(columns).map(([name, { type }]) => ({ name, type })),
    parts: from.map(({ source, columns: renamed, ...rows }) => ({
      ...rows,
      sourceId: source,
      renamed: new Map(Object.entries(renamed)),
    })),
  }));
}
