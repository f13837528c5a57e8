import type { Services } from '../graphql/context.js';
import { columnsOf, type Catalog, type CatalogPart } from '../model/catalog.js';
import { expect, type Checklist } from '../model/checklist.js';
import { NO_WANTS } from '../model/entry.js';
import { findNamed, suggest } from '../model/names.js';
import type { Source } from '../model/source.js';
import { firstOfField } from '../query/cells.js';
import { parseFilter } from '../query/filter.js';
import { listPage } from '../query/list.js';
import type { Lookups } from '../query/lookups.js';
import { prepareFields, resolveTemplate } from '../writes/prepare-fields.js';

const SAMPLE_ROWS = 20;

interface Patient {
  source: Source;
  services: Services;
  lookups: Lookups;
  checklist: Checklist;
}

/** Checks that the templates, fields and columns that the configuration names are ones that the source has. */
export async function checkNames(patient: Patient, templatesWithFormulas: readonly string[]): Promise<void> {
  const { source, services, lookups, checklist } = patient;
  for (const name of templatesWithFormulas) {
    await checklist.check(`formulas of ${name}`, `Correct the names under \`formulas.${name}\`.`, async () => {
      const template = await resolveTemplate(lookups, source, name);
      await prepareFields(lookups, services.formulas, { source, template, inputs: [], mode: { type: 'preview' } });
    });
  }
  for (const catalog of services.catalogs.values()) {
    for (const part of catalog.parts.filter(({ sourceId }) => sourceId === source.id)) {
      const advice = `Correct \`catalogs.${catalog.id}\`. Map a column that this source lacks to null.`;
      await checklist.check(`catalog ${catalog.id}`, advice, () => checkPart(patient, catalog, part));
    }
  }
}

async function checkPart({ source, services, lookups }: Patient, catalog: Catalog, part: CatalogPart): Promise<void> {
  const columns = columnsOf(part, catalog);
  const fieldNames = columns.map(({ name }) => name);
  const known = await lookups.catalogStream(part, columns).fields(fieldNames);
  const missing = fieldNames.filter((name) => !findNamed(known, name));
  const nearest = (name: string): string =>
    suggest(
      name,
      known.map((field) => field.name),
      1,
    );
  expect(missing.length === 0, missing.map((name) => `There is no field "${name}".${nearest(name)}`).join(' '));

  const { limits } = services;
  const query = {
    filter: parseFilter(null, limits),
    order: [],
    sources: [source],
    catalog: { ...catalog, parts: [part] },
  };
  const request = { size: SAMPLE_ROWS, allowPartial: false, wantsTotal: false, scanRows: limits.scanRows };
  const { items } = await listPage(query, { ...request, wantsOf: () => ({ ...NO_WANTS, fieldNames }) }, lookups);
  for (const { entry } of items) {
    for (const { name, type } of columns) await firstOfField(lookups, entry, name, type);
  }
}
