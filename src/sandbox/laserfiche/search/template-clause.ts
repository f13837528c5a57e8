import { isNumeric } from '../field-values.js';
import type { Entry, FieldType } from '../model.js';
import { dateTest, numberTest, quotedValue, textTest, type Test } from './comparisons.js';
import { wordsTest } from './full-text.js';
import type { Scope } from './keyword.js';
import { refuse, type Condition } from './syntax.js';

/** `{[Template]:[Field]="value"}`, where an empty name stands for any template or any field. */
export function templateTest(templateName: string, conditions: Condition[], scope: Scope): Test<Entry> {
  const template = scope.store.templates.named(templateName);
  if (templateName !== '' && !template) refuse(`there is no template "${templateName}"`);
  const tests = [...new Set(conditions.map(({ name }) => name))].map((field) =>
    fieldTest(
      field,
      conditions.filter(({ name }) => name === field),
      scope,
    ),
  );
  if (template) tests.unshift((entry) => entry.template === template.name);
  return tests.length > 0 ? (entry) => tests.every((test) => test(entry)) : (entry) => entry.template !== undefined;
}

/** One value must meet all the conditions. An assigned field without values counts as one blank. */
function fieldTest(name: string, conditions: Condition[], scope: Scope): Test<Entry> {
  const field = scope.store.fields.named(name);
  if (name !== '' && !field) refuse(`there is no field "${name}"`);
  const tests = conditions.map((condition) => valueTest(field?.type ?? 'String', condition, scope));
  const position = conditions[0]?.position;
  const meetsAll = (value: string): boolean => tests.every((test) => test(value));
  const passes = (values: string[] | undefined): boolean => {
    if (values === undefined) return false;
    if (typeof position === 'number') return meetsAll(values[position - 1] ?? '');
    if (values.length === 0) return meetsAll('');
    return position === 'all' ? values.every(meetsAll) : values.some(meetsAll);
  };
  return field ? (entry) => passes(entry.fields[field.name]) : (entry) => Object.values(entry.fields).some(passes);
}

function valueTest(type: FieldType, condition: Condition, { deviations }: Scope): Test<string> {
  if (['', '*'].includes(quotedValue(condition))) return textTest(condition);
  if (type === 'Date' || type === 'DateTime') return dateTest(condition, deviations);
  if (isNumeric(type)) {
    const test = numberTest(condition);
    return (value) => value !== '' && test(value);
  }
  if (condition.operator !== '~=') return textTest(condition, deviations);
  const test = wordsTest(condition);
  return (value) => test([value]);
}
