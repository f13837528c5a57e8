import type { Field } from '../model/entry.js';
import { findNamed } from '../model/names.js';
import type { Source } from '../model/source.js';
import type { FieldDefinition } from '../model/template.js';
import { FieldCheck } from './field-check.js';
import { fieldsAsGiven, type FieldInput } from './field-input.js';

/** An event that declares no fields takes any, each with the type of its values in JSON. */
export function checkEventFields(
  source: Source,
  declared: readonly FieldDefinition[],
  inputs: readonly FieldInput[],
  wasNumber?: (text: string) => boolean,
): Field[] {
  const given = declared.length > 0 ? [] : fieldsAsGiven(inputs, wasNumber);
  const implied = given.map(({ name, type }) => ({ name, type, isRequired: false, isMultiValue: true }));
  const check = new FieldCheck(source, [...declared, ...implied]);
  const fields = declared.length > 0 ? check.read(inputs) : check.fit(given);
  for (const definition of declared) {
    if (definition.isRequired) check.require(definition, findNamed(fields, definition.name));
  }
  check.finish();
  return fields;
}
