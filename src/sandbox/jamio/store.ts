import { Decimal } from 'decimal.js';
import { hash } from 'node:crypto';
import { ACCOUNTS, type Account } from '../accounts.js';
import { toContent, type Content } from '../common/content.js';
import { fail } from '../http/messages.js';
import { now, storedDate } from './dates.js';
import { invalid } from './errors.js';
import {
  referenceTo,
  SYSTEM_USER,
  type Attachment,
  type DataRecord,
  type JamioField,
  type JamioFieldType,
  type Model,
  type Notification,
  type PublishedEvent,
  type Reference,
  type Scalar,
  type Value,
} from './model.js';
import { isNumeric } from './values.js';

const PLAIN_NUMBER = /^[1-9]\d*(?:\.\d*[1-9])?$/;

type ValueInput = Scalar | number | null | undefined | readonly (Scalar | number)[];

/** A new record. Numbers may be strings, and dates are ISO 8601, in Europe/Rome unless they name a zone. */
export interface RecordInput extends Partial<Pick<DataRecord, 'id' | 'properties' | 'restricted' | 'frozen'>> {
  name: string;
  fields?: Record<string, ValueInput>;
  creator?: string;
  created?: string;
  files?: { name: string; content: string | Buffer | Content }[];
}

interface ModelOptions extends Partial<Pick<Model, 'baseType' | 'columns'>> {
  id?: string;
  catalogId?: string;
}

/** The area's models and resources. Its methods do not check rights or required fields. */
export class JamioStore {
  readonly models = new Map<string, Model>();
  readonly records = new Map<string, DataRecord>();
  readonly notifications = new Map<string, Notification>();
  /** The custom events' names, by the URL of their model. */
  readonly eventModels = new Map<string, string>();
  /** What has been published, oldest first. */
  readonly events: PublishedEvent[] = [];

  private readonly identities = new Map<string, Reference>();
  private lastId = 0;

  /** Defines a model and its catalog. */
  defineModel(
    name: string,
    fields: Record<string, JamioFieldType | JamioField>,
    { id = this.nextId(), catalogId = this.nextId(), baseType = 'Data', columns = {} }: ModelOptions = {},
  ): Model {
    const model = {
      name,
      baseType,
      columns,
      url: referenceTo('Model', id, name).Url,
      catalogUrl: referenceTo('Model', catalogId, name).Url,
      fields: Object.fromEntries(
        Object.entries(fields).map(([key, field]) => [key, typeof field === 'string' ? { type: field } : field]),
      ),
    };
    this.models.set(name, model);
    return model;
  }

  /** Defines a custom event, and returns the URL of its model. */
  defineEvent(name: string, id = this.nextId()): string {
    const { Url } = referenceTo('Model', id, name);
    this.eventModels.set(Url, name);
    return Url;
  }

  addRecord(modelName: string, input: RecordInput): DataRecord {
    const { id = this.nextId(), fields = {}, properties = {}, files = [], creator = 'demo', created } = input;
    const model = this.models.get(modelName) ?? fail(404, `There is no model ${modelName}`);
    const unknown = Object.keys(fields).find((name) => !model.fields[name]);
    if (unknown) invalid(`${modelName} has no field ${unknown}`);
    const change = { by: this.identity(creator), at: created ? dateFrom(created) : now() };
    const values: DataRecord['fields'] = {};
    for (const [name, field] of Object.entries(model.fields)) values[name] = valueFrom(fields[name], field);
    const record: DataRecord = {
      id,
      name: input.name,
      model,
      properties,
      fields: values,
      attachments: [],
      created: change,
      updated: change,
      restricted: input.restricted,
      frozen: input.frozen,
    };
    this.records.set(id, record);
    for (const file of files) this.attach(record, file.name, file.content);
    return record;
  }

  attach(record: DataRecord, fileName: string, data: string | Buffer | Content, created = record.created): Attachment {
    const attachment = { id: this.nextId(), fileName, content: toContent(data), created };
    record.attachments.push(attachment);
    return attachment;
  }

  addNotification(input: Partial<Notification> & Pick<Notification, 'subject'>): Notification {
    const { id = this.nextId(), subject, to = 'demo', message = '', source = 'Sandbox' } = input;
    const { from = SYSTEM_USER, unread = true, references = [] } = input;
    const received = input.received ? dateFrom(input.received) : now();
    const notification = { id, to, subject, message, source, from, received, unread, references };
    this.notifications.set(notification.id, notification);
    return notification;
  }

  /** The live record: a change to it is a change to the area. Throws if there is none. */
  record(id: string): DataRecord {
    return this.records.get(id) ?? fail(404, `There is no Data ${id}`);
  }

  /** A reference to a user, as a Reference field holds it. */
  identity(username: string): Reference {
    let identity = this.identities.get(username);
    if (!identity) {
      const account = Object.values<Account>(ACCOUNTS).find((known) => known.username === username);
      identity = referenceTo('Identity', idFrom(username), account?.displayName ?? username);
      this.identities.set(username, identity);
    }
    return { ...identity };
  }

  private nextId(): string {
    return idFrom(String(++this.lastId));
  }
}

/** An id that looks random, yet is the same on every run. */
function idFrom(seed: string): string {
  return hash('sha256', seed).slice(0, 32).toUpperCase();
}

function valueFrom(input: ValueInput, { type, list }: JamioField): Value {
  const scalars = (isList(input) ? input : [input ?? ''])
    .filter((item) => item !== '')
    .map((item): Scalar => {
      if (typeof item !== 'string' && typeof item !== 'number') return item;
      if (isNumeric(type)) return PLAIN_NUMBER.test(String(item)) ? String(item) : new Decimal(item).toFixed();
      return type === 'DateTime' ? dateFrom(String(item)) : String(item);
    });
  return list && scalars.length > 0 ? scalars : (scalars[0] ?? null);
}

function isList(input: ValueInput): input is readonly (Scalar | number)[] {
  return Array.isArray(input);
}

function dateFrom(text: string): string {
  return storedDate(text) ?? invalid(`"${text}" is not an ISO 8601 date`);
}
