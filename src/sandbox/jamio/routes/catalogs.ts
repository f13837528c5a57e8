import { isNumber, LosslessNumber } from 'lossless-json';
import { checked, fail, ok, type Reply } from '../../http/messages.js';
import { catalogRequest, queryTable } from '../catalogs/query.js';
import { CATALOG_TYPES, tableOf, type CatalogType } from '../catalogs/tables.js';
import { jsonOf, type Context, type Route } from '../context.js';
import { ResourceType, TypeName, type JamioFieldType } from '../model.js';
import { isNumeric } from '../values.js';

export const catalogRoutes = CATALOG_TYPES.flatMap((type) =>
  ['Catalog', 'List'].flatMap((name) =>
    ['GET', 'POST'].map((method): Route => ({
      on: `${method} ${type}/${name}`,
      handle: (context) => {
        if (name !== (context.settings.deviations.movedCatalog ? 'List' : 'Catalog')) {
          fail(404, 'There is no such route');
        }
        return catalog(context, type, method === 'GET' ? fromQuery(context, type) : jsonOf(context.request));
      },
    })),
  ),
);

function catalog(context: Context, type: CatalogType, json: unknown): Reply {
  const request = checked(catalogRequest, json);
  const page = queryTable(
    tableOf(context, type, request.ModelUrl),
    request,
    context.settings.deviations,
    context.selections,
  );
  return ok({ ...page, EntityType: { $type: TypeName.internalType, Type: ResourceType[type] } });
}

/** The GET form as the body of the POST form. Its other query pairs are a simple filter. */
function fromQuery(context: Context, type: CatalogType): unknown {
  const { modelUrl, pageSize, pageNumber, ...pairs } = Object.fromEntries(context.request.url.searchParams);
  const { columns } = tableOf(context, type, modelUrl);
  const tests = Object.entries(pairs).map(
    ([name, text]) => [name, typed(text, columns.get(name)?.type ?? 'String')] as const,
  );
  return {
    ModelUrl: modelUrl,
    PageSize: pageSize && typed(pageSize, 'Integer'),
    PageNumber: pageNumber && typed(pageNumber, 'Integer'),
    SimpleFilter: Object.fromEntries(tests),
  };
}

function typed(text: string, type: JamioFieldType): unknown {
  if (type === 'Boolean' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return isNumeric(type) && isNumber(text) ? new LosslessNumber(text) : text;
}
