import { ACCOUNTS, type Account } from '../../accounts.js';
import { fail } from '../../http/messages.js';
import { canSee, type Context } from '../context.js';
import { referenceTo, type JamioFieldType, type Reference, type Value } from '../model.js';

export const CATALOG_TYPES = ['Data', 'Notification', 'Identity'] as const;
export type CatalogType = (typeof CATALOG_TYPES)[number];

export interface Row {
  item: Reference;
  fields: Record<string, Value>;
}

export interface Table {
  name: string;
  columns: Map<string, JamioFieldType>;
  rows: Row[];
}

const BUILT_IN: Record<CatalogType, (context: Context) => Table> = {
  Data: (context) => ({ name: 'Dati', columns: new Map(), rows: dataRows(context) }),
  Notification: ({ store, session }) => ({
    name: 'Notifiche',
    columns: new Map([
      ['Subject', 'String'],
      ['Source', 'String'],
      ['From', 'Reference'],
      ['Message', 'Memo'],
      ['ReceivedDate', 'DateTime'],
      ['Unread', 'Boolean'],
    ]),
    rows: [...store.notifications.values()]
      .filter(({ to }) => to === session.account.username)
      .map(({ id, subject, source, from, message, received, unread }) => ({
        item: referenceTo('Notification', id, subject),
        fields: {
          Subject: subject,
          Source: source,
          From: from,
          Message: message,
          ReceivedDate: received,
          Unread: unread,
        },
      })),
  }),
  Identity: ({ store }) => ({
    name: 'Utenti',
    columns: new Map([
      ['UserName', 'String'],
      ['Disabled', 'Boolean'],
    ]),
    rows: Object.values<Account>(ACCOUNTS).map(({ username, locked = false }) => ({
      item: store.identity(username),
      fields: { UserName: username, Disabled: locked },
    })),
  }),
};

/** The catalog that a `ModelUrl` names, with the rows that the caller may see. */
export function tableOf(context: Context, type: CatalogType, modelUrl: string | null | undefined): Table {
  if (!modelUrl || modelUrl === `${type}Catalog`) return BUILT_IN[type](context);
  const model = [...context.store.models.values()].find(({ catalogUrl }) => catalogUrl === modelUrl);
  if (!model || type !== 'Data') fail(404, `There is no ${type} catalog ${modelUrl}`);
  const columns = Object.entries(model.fields).filter(([, field]) => field.inCatalog !== false);
  return {
    name: model.name,
    columns: new Map(columns.map(([name, field]) => [name, field.type])),
    rows: dataRows(context, model.name),
  };
}

function dataRows(context: Context, modelName?: string): Row[] {
  return [...context.store.records.values()]
    .filter((record) => (!modelName || record.model.name === modelName) && canSee(context, record))
    .map(({ id, name, fields }) => ({ item: referenceTo('Data', id, name), fields }));
}
