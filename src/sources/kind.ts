import type { Config } from '../config/schema.js';
import { kindOf, type CatalogPartConfig, type KindSettings, type SourceConfig } from '../config/sources.js';
import type { Source } from '../model/source.js';
import type { Runtime } from './http/runtime.js';
import type { Setup } from './setup.js';

/** All that the gateway knows of a kind of source. Each kind's folder exports one from its `index.ts`. */
export interface SourceKind<Settings extends SourceConfig = SourceConfig> extends KindSettings<Settings> {
  /** For its value in the API's `SourceKind` enum. */
  readonly description: string;
  /** Makes no call: a gateway starts while its sources are down. */
  create(id: string, settings: Settings, surroundings: Surroundings): Source;
  /** Absent when `init` cannot write a configuration for this kind. */
  readonly setup?: Setup;
}

export interface Surroundings {
  /** What an `Upstream` is made from. */
  runtime: Runtime;
  /** The parts of all catalogs that take rows from this source. */
  catalogParts: readonly CatalogPartConfig[];
}

export function createSources(config: Config, kinds: readonly SourceKind[], runtime: Runtime): Map<string, Source> {
  const allParts = Object.values(config.catalogs).flatMap((catalog) => catalog.from);
  return new Map(
    Object.entries(config.sources).map(([id, settings]) => {
      const catalogParts = allParts.filter(({ source }) => source === id);
      return [id, kindOf(settings, kinds).create(id, settings, { runtime, catalogParts })];
    }),
  );
}
