import { z } from 'zod';
import { isRecord } from '../../model/json.js';
import { checkedInPlace } from '../http/shapes.js';

// The parts of Laserfiche's replies that the gateway reads. Where v1 and v2 differ only in a name, a shape takes both.

const text = z.string().nullish();
const int = z.number().nullish();
const flag = z.boolean().nullish();
const scalar = z.union([z.string(), z.number(), z.null(), z.boolean()]);

const wireField = z.object({
  name: text,
  fieldName: text,
  fieldType: z.string(),
  isMultiValue: flag,
  hasMoreValues: flag,
  values: z.array(z.union([scalar, z.object({ value: scalar.optional(), position: int })])).nullish(),
});
export type WireField = z.infer<typeof wireField>;

/**
 * v1 numbers the rows of a field from 1 or from 0, and may leave blank ones out, so a field without a first row can
 * be placed only by its neighbours. The position of a single value means nothing.
 */
function numberedFromOne(fields: WireField[]): WireField[] {
  const isFromZero = fields.some(
    (field) => (field.isMultiValue ?? (field.values?.length ?? 0) > 1) && hasRowZero(field),
  );
  if (!isFromZero) return fields;
  return fields.map((field) => ({
    ...field,
    values: field.values?.map((item) =>
      isRecord(item) && typeof item.position === 'number' ? { ...item, position: item.position + 1 } : item,
    ),
  }));
}

export function hasRowZero({ values }: WireField): boolean {
  return values?.some((item) => isRecord(item) && item.position === 0) ?? false;
}

export const wireEntry = z.object({
  id: z.number(),
  name: z.string().nullable(),
  entryType: z.enum(['Document', 'Folder', 'RecordSeries', 'Shortcut']),
  parentId: int,
  fullPath: text,
  creator: text,
  creationTime: text,
  lastModifiedTime: text,
  templateName: text,
  fields: z.array(wireField).nullish(),
  targetId: int,
  extension: text,
  electronicDocumentSize: int,
  elecDocumentSize: int,
  isElectronicDocument: flag,
  mimeType: text,
  pageCount: int,
  isCheckedOut: flag,
  isUnderVersionControl: flag,
  currentVersion: int,
  checkedOutBy: text,
  lockedBy: text,
});
export type WireEntry = z.infer<typeof wireEntry>;

export interface Collection<Item> {
  value: Item[];
  '@odata.nextLink'?: string | null;
  '@odata.count'?: number | null;
}

export function collectionOf<Item, Sent>(item: z.ZodType<Item, Sent>): z.ZodType<Collection<Item>, Collection<Sent>> {
  return z.object({ value: z.array(item), '@odata.nextLink': text, '@odata.count': int });
}

export const entryCollection = checkedInPlace(collectionOf(wireEntry));
const namedField = wireField.refine((field) => field.name ?? field.fieldName, 'a field has no name');
export const fieldCollection = collectionOf(namedField).transform((page) => ({
  ...page,
  value: numberedFromOne(page.value),
}));
export const tagCollection = collectionOf(z.object({ name: z.string() }));
export const entryByPath = z.object({ entry: wireEntry });

const properties = z.record(z.string(), z.string()).nullish();

const wireLink = z.object({
  sourceId: z.number(),
  targetId: z.number(),
  sourceLabel: text,
  targetLabel: text,
  linkDefinitionId: int,
  linkTypeId: int,
  customProperties: properties,
  linkProperties: properties,
});
export type WireLink = z.infer<typeof wireLink>;
export const linkCollection = collectionOf(wireLink);

export const linkDefinitionCollection = collectionOf(
  z.object({ id: int, linkTypeId: int, sourceLabel: text, targetLabel: text }),
);

const wireFieldDefinition = z.object({
  name: z.string(),
  fieldType: z.string(),
  length: int,
  defaultValue: text,
  isMultiValue: flag,
  isRequired: flag,
  listValues: z.array(z.string()).nullish(),
  groupId: int,
  groupName: text,
  id: int,
  displayName: text,
  description: text,
  localDescription: text,
  constraint: text,
  constraintError: text,
  rule: z.object({ ancestors: z.array(z.number()).nullish() }).nullish(),
});
export type WireFieldDefinition = z.infer<typeof wireFieldDefinition>;
export const fieldDefinitionCollection = collectionOf(wireFieldDefinition);

export const dynamicChoices = z.record(z.string(), z.unknown());

export const templateCollection = collectionOf(z.object({ id: z.number(), name: z.string(), description: text }));

export const pageCollection = collectionOf(z.object({ pageNumber: z.number(), hasImage: flag, hasText: flag }));
export const pageText = z.object({ text: z.string().nullable() });

const auditReason = z.object({ id: z.number(), name: z.string(), auditEventType: text });
export const auditReasonCollection = collectionOf(auditReason);
export const auditReasonsV1 = z.object({
  deleteEntry: z.array(auditReason).nullish(),
  exportDocument: z.array(auditReason).nullish(),
});

/** A part of another type is dropped, so that the rest can still be shown. */
const anyText = text.catch(undefined);
export const problem = z.object({
  title: anyText,
  detail: anyText,
  errorCode: z
    .union([z.number(), z.string().regex(/^\d+$/).transform(Number)])
    .nullish()
    .catch(undefined),
  traceId: anyText,
  operationId: anyText,
  error: anyText,
  error_description: anyText,
});
export type Problem = z.infer<typeof problem>;

export const startedTask = z.union([
  z.object({ taskId: z.string().min(1) }).transform(({ taskId }) => taskId),
  z.object({ token: z.string().min(1) }).transform(({ token }) => token),
]);

export const wireTask = z.object({
  id: text,
  taskType: text,
  startTime: text,
  status: z.enum(['NotStarted', 'InProgress', 'Completed', 'Failed', 'Cancelled', 'Canceled']),
  percentComplete: int,
  errors: z.array(z.object({ title: text, errorMessage: text, errorCode: int, status: int, traceId: text })).nullish(),
  result: z.object({ entryId: int, uri: text }).nullish(),
  entryId: int,
});
export type WireTask = z.infer<typeof wireTask>;
export const taskCollection = collectionOf(wireTask);

export const httpLink = z.url({ protocol: /^https?$/ });
