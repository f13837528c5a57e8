import { isRecord } from '../../model/json.js';

// A list field's value is an ArrayValue, whose JSON is not documented. It may be a bare array, or an object that has
// the array as `Elements`, `$values` or `Elements.$values`, beside a `$type` that only the server knows.

/** Undefined for what is no list. */
export function elementsOf(raw: unknown): unknown[] | undefined {
  if (Array.isArray(raw)) return raw as unknown[];
  const key = keyOfElements(raw);
  return key && (elementsOf((raw as Record<string, unknown>)[key]) ?? []);
}

/** A list's elements, or a single value alone. */
export function itemsOf(raw: unknown): unknown[] {
  return elementsOf(raw) ?? [raw];
}

/** `elements` in the wrapper that `list` has, if it has one. */
export function withElements(list: unknown, elements: unknown[]): unknown {
  const key = keyOfElements(list);
  return key && isRecord(list) ? { ...list, [key]: withElements(list[key], elements) } : elements;
}

function keyOfElements(raw: unknown): 'Elements' | '$values' | undefined {
  if (!isRecord(raw)) return undefined;
  if ('$values' in raw) return '$values';
  return 'Elements' in raw ? 'Elements' : undefined;
}
