import { ACCOUNTS, type Account } from '../../accounts.js';
import { fail } from '../../http/messages.js';
import { canSee, type Context } from '../context.js';
import { invalid } from '../errors.js';
import {
  referenceTo,
  type BuiltIn,
  type DataRecord,
  type JamioFieldType,
  type Model,
  type Notification,
  type Reference,
  type Value,
} from '../model.js';

export const CATALOG_TYPES = ['Data', 'HumanTask', 'Notification', 'Identity'] as const;
export type CatalogType = (typeof CATALOG_TYPES)[number];

export interface Column<Row> {
  type: JamioFieldType;
  of(row: Row): Value;
}

/** The rows are the store's own objects, so that a page costs nothing for the cells that it does not show. */
export interface Table<Row = object> {
  name: string;
  columns: Map<string, Column<Row>>;
  rows: Row[];
  nameOf(row: Row): string;
  itemOf(row: Row): Reference;
}

const BUILT_IN_COLUMNS: Record<BuiltIn, Column<DataRecord>> = {
  Name: { type: 'String', of: ({ name }) => name },
  Description: { type: 'String', of: ({ properties }) => (properties.Description as string | undefined) ?? null },
  Number: { type: 'String', of: ({ properties }) => (properties.Number as string | undefined) ?? null },
  'Created.Date': { type: 'DateTime', of: ({ created }) => toTheSecond(created.at) },
  'Created.IdentityReference': { type: 'Reference', of: ({ created }) => created.by },
  'LastUpdated.Date': { type: 'DateTime', of: ({ updated }) => toTheSecond(updated.at) },
};

const BUILT_IN: Record<CatalogType, (context: Context) => Table> = {
  Data: (context) => recordTable(context, 'Data'),
  HumanTask: (context) => recordTable(context, 'HumanTask'),
  Notification: ({ store, session }): Table<Notification> => ({
    name: 'Notifiche',
    columns: new Map<string, Column<Notification>>([
      ['Subject', { type: 'String', of: ({ subject }) => subject }],
      ['Source', { type: 'String', of: ({ source }) => source }],
      ['From', { type: 'Reference', of: ({ from }) => from }],
      ['Message', { type: 'Memo', of: ({ message }) => message }],
      ['ReceivedDate', { type: 'DateTime', of: ({ received }) => received }],
      ['Unread', { type: 'Boolean', of: ({ unread }) => unread }],
    ]),
    rows: [...store.notifications.values()].filter(({ to }) => to === session.account.username),
    nameOf: ({ subject }) => subject,
    itemOf: ({ id, subject }) => referenceTo('Notification', id, subject),
  }),
  Identity: ({ store }): Table<Account> => ({
    name: 'Utenti',
    columns: new Map<string, Column<Account>>([
      ['UserName', { type: 'String', of: ({ username }) => username }],
      ['Disabled', { type: 'Boolean', of: ({ locked = false }) => locked }],
    ]),
    rows: Object.values<Account>(ACCOUNTS),
    nameOf: ({ username }) => store.identity(username).Name,
    itemOf: ({ username }) => store.identity(username),
  }),
};

/** The catalog that a `ModelUrl` names, with the rows that the caller may see. */
export function tableOf(context: Context, type: CatalogType, modelUrl: string | null | undefined): Table {
  if (modelUrl && type === 'Notification') invalid('The catalog of notifications takes no ModelUrl');
  if (!modelUrl || modelUrl === `${type}Catalog`) return BUILT_IN[type](context);
  const model = [...context.store.models.values()].find(({ catalogUrl }) => catalogUrl === modelUrl);
  if (model?.baseType !== type) fail(404, `There is no ${type} catalog ${modelUrl}`);
  return recordTable(context, model.baseType, model);
}

function toTheSecond(stored: string): string {
  return `${stored.slice(0, 19)}.0000000Z`;
}

function recordTable(context: Context, baseType: Model['baseType'], model?: Model): Table<DataRecord> {
  const columns = new Map<string, Column<DataRecord>>();
  for (const [name, { type, inCatalog = true }] of Object.entries(model?.fields ?? {})) {
    if (inCatalog) columns.set(name, { type, of: ({ fields }) => fields[name] ?? null });
  }
  for (const [name, builtIn] of Object.entries(model?.columns ?? {})) columns.set(name, BUILT_IN_COLUMNS[builtIn]);
  return {
    name: model?.name ?? (baseType === 'Data' ? 'Dati' : 'Attività'),
    columns,
    rows: [...context.store.records.values()].filter(
      (record) =>
        (model ? record.model.name === model.name : record.model.baseType === baseType) && canSee(context, record),
    ),
    nameOf: ({ name }) => name,
    itemOf: ({ id, name }) => referenceTo(baseType, id, name),
  };
}
