import type { Config } from '../config/schema.js';
import type { Source } from '../model/source.js';
import type { Runtime } from './http/runtime.js';
import { JamioSource } from './jamio/source.js';
import { LaserficheSource } from './laserfiche/source.js';

export function createSources({ sources, catalogs }: Config, runtime: Runtime): Map<string, Source> {
  const catalogParts = Object.values(catalogs).flatMap((catalog) => catalog.from);
  const created = Object.entries(sources).map(([id, config]): Source => {
    switch (config.kind) {
      case 'laserfiche':
        return new LaserficheSource(id, config, runtime);
      case 'jamio': {
        const resourceTypes = catalogParts.flatMap((part) => (part.source === id && part.resourceType) || []);
        return new JamioSource(id, config, runtime, resourceTypes);
      }
    }
  });
  return new Map(created.map((source) => [source.id, source]));
}
