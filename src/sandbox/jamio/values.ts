import { Decimal } from 'decimal.js';
import { isLosslessNumber, LosslessNumber } from 'lossless-json';
import { z } from 'zod';
import { storedDate } from './dates.js';
import { invalid } from './errors.js';
import { listJson, readList } from './lists.js';
import type { JamioDeviations } from './settings.js';
import { TypeName, type JamioField, type JamioFieldType, type Reference, type Scalar, type Value } from './model.js';

/** A whole number in a body that was parsed without loss. */
export const wholeNumber = z.instanceof(LosslessNumber).transform(Number).pipe(z.int());

export const namedReference = z.object({
  Name: z.string().nullish(),
  Url: z.string().min(1),
  Type: wholeNumber.nullish(),
});

export function isNumeric(type: JamioFieldType): boolean {
  return type === 'Integer' || type === 'Float' || type === 'Decimal';
}

export function scalarsOf(value: Value): Scalar[] {
  if (value === null) return [];
  return Array.isArray(value) ? value : [value];
}

/** An object in a slot declared as `object`. Json.NET reads `$type` only as the first key. */
export function typedObject(json: unknown, typeName: string, slot: string): Record<string, unknown> {
  const [first, ...members] = typeof json === 'object' && json !== null ? Object.entries(json) : [];
  if (first?.[0] !== '$type' || first[1] !== typeName) invalid(`${slot} must begin with "$type": "${typeName}"`);
  return Object.fromEntries(members);
}

export function readValue(json: unknown, field: JamioField, slot: string, { listForm }: JamioDeviations): Value {
  if (json === null || json === undefined || json === '') return null;
  if (!field.list) return readScalar(json, field.type, slot);
  const elements = readList(json, listForm, slot);
  return elements.length > 0 ? elements.map((item) => readScalar(item, field.type, slot)) : null;
}

export function readScalar(json: unknown, type: JamioFieldType, slot: string): Scalar {
  return scalarOf(json, type, slot) ?? invalid(`${slot} must be of type ${type}`);
}

function scalarOf(json: unknown, type: JamioFieldType, slot: string): Scalar | undefined {
  switch (type) {
    case 'String':
    case 'Memo':
      return typeof json === 'string' ? json : undefined;
    case 'Boolean':
      return typeof json === 'boolean' ? json : undefined;
    case 'DateTime':
      return typeof json === 'string' ? storedDate(json) : undefined;
    case 'Integer':
    case 'Float':
    case 'Decimal': {
      const number = isLosslessNumber(json) ? new Decimal(json.toString()) : undefined;
      const fits = number && Math.abs(number.e) <= 28 && (type !== 'Integer' || number.isInteger());
      return fits ? number.toFixed() : undefined;
    }
    case 'Reference':
      return referenceIn(json, slot);
  }
}

function referenceIn(json: unknown, slot: string): Reference | undefined {
  const { Fields } = (json ?? {}) as Partial<Reference>;
  const typeName = Fields ? TypeName.extendedReference : TypeName.reference;
  const reference = namedReference.safeParse(typedObject(json, typeName, slot)).data;
  return (
    reference && {
      Name: reference.Name ?? '',
      Url: reference.Url,
      Type: reference.Type ?? 0,
      ...(Fields && { Fields }),
    }
  );
}

export function valueJson(
  value: Value,
  type: JamioFieldType,
  formatDate: (stored: string) => string,
  deviations: JamioDeviations,
): unknown {
  if (value === null || typeof value === 'boolean') return value;
  if (Array.isArray(value)) {
    return listJson(
      value.map((item) => valueJson(item, type, formatDate, deviations)),
      deviations.listForm,
    );
  }
  if (typeof value === 'object') {
    return { $type: value.Fields ? TypeName.extendedReference : TypeName.reference, ...value };
  }
  if (isNumeric(type)) return new LosslessNumber(value);
  return type === 'DateTime' ? formatDate(value) : value;
}
