import type { Entry, Field } from '../../model/entry.js';
import { quote } from '../../model/errors.js';
import { localIdOf } from '../../model/ids.js';
import { sameName } from '../../model/names.js';
import type { Api } from './api.js';
import { CatalogStream } from './catalog-stream.js';
import type { Model, ModelField } from './models.js';
import { valueAt } from './places.js';
import { toField } from './values.js';
import type { CatalogRow } from './wire.js';

const PAGE_SIZE = 500;
const MOST_PAGES = 10;

/** The columns that a record does not hold in any place that the gateway knows, as its row shows them. */
export async function columnsFromRow(
  api: Api,
  model: Model,
  entry: Entry,
  columns: readonly ModelField[],
): Promise<Field[]> {
  const row = columns.length > 0 ? await findRow(api, model, entry) : undefined;
  return columns.map((field): Field => {
    const { name, type, column = name } = field;
    if (row) return toField(field, valueAt(row.Fields ?? {}, column), entry.id, api.server);
    const problem = `shows ${quote(name)} only in its catalog, where the row of ${entry.id} was not found.`;
    return { name, type, cells: [], unreadable: { sourceId: api.server.id, problem, isComparable: false } };
  });
}

/** A catalog cannot be filtered by id, so the row is looked for among those of the same name. */
async function findRow(api: Api, model: Model, { id, name }: Entry): Promise<CatalogRow | undefined> {
  const stream = new CatalogStream(api, model);
  const Filter = name ? { Subject: model.nameColumn ?? 'Name', Predicate: 'EqualsTo', Complement: name } : undefined;
  for (let PageNumber = 1, seen = 0; PageNumber <= MOST_PAGES; PageNumber++) {
    const page = await stream.fetch({ ModelUrl: model.catalogUrl, Filter, PageSize: PAGE_SIZE, PageNumber });
    const row = page.ItemList.find(({ Url }) => sameName(Url, localIdOf(id)));
    seen += page.ItemList.length;
    if (row || seen >= page.TotalCount) return row;
  }
  return undefined;
}
