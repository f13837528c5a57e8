import { randomUUID } from 'node:crypto';
import type { Content } from '../common/content.js';
import { REPOSITORY_ID } from './settings.js';

export type JamioFieldType = 'String' | 'Memo' | 'Integer' | 'Float' | 'Decimal' | 'DateTime' | 'Boolean' | 'Reference';

export interface JamioField {
  type: JamioFieldType;
  list?: boolean;
  required?: boolean;
  /** False for a field that is no column of the model's catalog. */
  inCatalog?: boolean;
}

export interface Reference {
  Name: string;
  Url: string;
  Type: number;
  /** Only an extended reference has them: values that the platform copied from its target. */
  Fields?: Record<string, unknown>;
}

/** Numbers are decimal strings. Dates are UTC with 7 fraction digits: `2026-03-01T23:00:00.0000000Z`. */
export type Scalar = string | boolean | Reference;
export type Value = Scalar | Scalar[] | null;

/** A property that every record has, outside its `Fields`. */
export type BuiltIn =
  'Name' | 'Description' | 'Number' | 'Created.Date' | 'Created.IdentityReference' | 'LastUpdated.Date';

export interface Model {
  /** Only Data can be written. */
  baseType: 'Data' | 'HumanTask';
  name: string;
  url: string;
  catalogUrl: string;
  fields: Record<string, JamioField>;
  /** The catalog's columns that show no field. */
  columns: Record<string, BuiltIn>;
}

export interface Change {
  by: Reference;
  at: string;
}

export interface Attachment {
  id: string;
  fileName: string;
  content: Content;
  created: Change;
}

export interface DataRecord {
  id: string;
  model: Model;
  name: string;
  fields: Record<string, Value>;
  /** The record's other properties, such as `Description`. A PUT that omits one loses it, except for `Number`. */
  properties: Record<string, unknown>;
  attachments: Attachment[];
  created: Change;
  updated: Change;
  /** Hidden from `guest`. */
  restricted?: boolean;
  /** Cannot be changed or deleted. */
  frozen?: boolean;
}

export interface Notification {
  id: string;
  /** The user name of the recipient, who alone sees it. */
  to: string;
  subject: string;
  message: string;
  source: string;
  from: Reference;
  received: string;
  unread: boolean;
  references: Reference[];
}

export interface PublishedEvent {
  name: string;
  /** As they were sent, without `$type`. */
  fields: Record<string, unknown>;
  by: string;
}

export const ResourceType = {
  Identity: 115,
  Data: 133,
  Model: 149,
  Notification: 157,
  Attachment: 159,
  HumanTask: 701,
} as const;

export const TypeName = {
  reference: 'openwork.Base.NamedReference, openwork.Base',
  fields: 'openwork.Information.FieldDictionary, openwork.Base',
  customEvent: 'openwork.Event.CustomEvent, openwork.Base',
  internalType: 'openwork.Base.InternalType, openwork.Base',
  // The vendor names these two classes, but not their namespace.
  list: 'openwork.Information.ArrayValue, openwork.Base',
  extendedReference: 'openwork.Information.CatalogItemValue, openwork.Base',
} as const;

export const SYSTEM_USER: Reference = { Name: 'System', Url: '/0/Identity/0', Type: ResourceType.Identity };

export function referenceTo(type: keyof typeof ResourceType, id: string, name: string): Reference {
  return { Name: name, Url: `/${REPOSITORY_ID}/${type}/${id}`, Type: ResourceType[type] };
}

export function newId(): string {
  return randomUUID().replaceAll('-', '').toUpperCase();
}
