import { suggest } from '../model/names.js';
import type { Problem } from './problems.js';
import type { Config } from './schema.js';
import type { JamioConfig, LaserficheConfig } from './sources.js';

type Path = readonly PropertyKey[];
type CatalogConfig = Config['catalogs'][string];

const V2_ONLY = ['PAGES', 'VERSION_CONTROL', 'REPLACE_FILE', 'CHUNKED_UPLOAD', 'CODE_SIGN_IN'];

/** What is wrong between the parts of a configuration, each of which is well formed. */
export function* crossCheck(config: Config): Generator<Problem> {
  for (const [id, source] of Object.entries(config.sources)) {
    yield* source.kind === 'jamio' ? checkJamio(source, ['sources', id]) : checkLaserfiche(source, ['sources', id]);
  }
  for (const [id, catalog] of Object.entries(config.catalogs)) yield* checkCatalog(config, catalog, ['catalogs', id]);
  yield* checkClients(config);
}

function* checkKnown(what: string, name: string, known: object, path: Path): Generator<Problem> {
  if (Object.hasOwn(known, name)) return;
  yield { path, message: `there is no ${what} "${name}".${suggest(name, Object.keys(known), 1)}` };
}

function* checkLaserfiche(source: LaserficheConfig, path: Path): Generator<Problem> {
  const beyondV1 = source.api === 'v1' ? source.enable.filter((capability) => V2_ONLY.includes(capability)) : [];
  if (beyondV1.length > 0) {
    yield { path: [...path, 'enable'], message: `API v1 has no ${beyondV1.join(', ')}; remove that, or use api: v2` };
  }
}

function* checkJamio(source: JamioConfig, path: Path): Generator<Problem> {
  for (const [name, template] of Object.entries(source.templates)) {
    for (const key of ['createdAt', 'modifiedAt'] as const) {
      const column = template[key];
      if (column === undefined) continue;
      const at = [...path, 'templates', name, key];
      yield* checkKnown('field', column, template.fields, at);
      const field = template.fields[column];
      if (field && (field.type !== 'DATE_TIME' || !field.inCatalog || field.multiValue)) {
        yield { path: at, message: `expected a single-value dateTime column of the catalog; "${column}" is not one` };
      }
    }
  }
  for (const name of Object.keys(source.formulas)) {
    yield* checkKnown('template', name, source.templates, [...path, 'formulas', name]);
  }
}

function* checkCatalog(config: Config, catalog: CatalogConfig, path: Path): Generator<Problem> {
  for (const [index, part] of catalog.from.entries()) {
    const at = [...path, 'from', index];
    yield* checkKnown('source', part.source, config.sources, [...at, 'source']);
    for (const column of Object.keys(part.columns)) {
      yield* checkKnown('column', column, catalog.columns, [...at, 'columns', column]);
    }

    const source = config.sources[part.source];
    if (source?.kind === 'laserfiche' && (part.resourceType || !(part.template ?? part.syntax))) {
      yield { path: at, message: 'expected template, syntax or both for a Laserfiche source, and no resourceType' };
    }
    if (source?.kind !== 'jamio') continue;
    if (part.syntax || Boolean(part.template) === Boolean(part.resourceType)) {
      yield { path: at, message: 'expected either template or resourceType for a Jamio source, and no syntax' };
    }
    if (part.resourceType && !/^[A-Z][A-Za-z]*$/.test(part.resourceType)) {
      yield { path: [...at, 'resourceType'], message: 'expected the name of a type, such as Notification' };
    }
    if (!part.template) continue;
    yield* checkKnown('template', part.template, source.templates, [...at, 'template']);
    const fields = source.templates[part.template]?.fields;
    for (const [column, field] of Object.entries(part.columns)) {
      if (fields && field !== null) yield* checkKnown('field', field, fields, [...at, 'columns', column]);
    }
  }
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
