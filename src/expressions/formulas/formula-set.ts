import type { Field } from '../../model/entry.js';
import { badInput, GatewayError, quote } from '../../model/errors.js';
import { fold, sameName, suggest } from '../../model/names.js';
import type { FieldDefinition } from '../../model/template.js';
import { isReference, type Cell } from '../../model/values.js';
import { FieldScope } from '../field-scope.js';
import { checkListLength } from '../limits.js';
import { spellingsOf, type Scope } from '../scope.js';
import type { Pattern } from '../tokens/pattern.js';
import { cellsFrom } from '../tokens/to-cells.js';
import { Evaluator } from './evaluator.js';
import { itemsOf } from './operands.js';
import { parse, type Syntax } from './parser.js';
import { toCell } from './to-cells.js';

/** A formula is read-only unless it says otherwise. */
export type FormulaSetting = string | { formula: string; readOnly?: boolean };

export interface FormulaSetInput {
  /** The template's fields in order, then any other known fields. */
  definitions: readonly FieldDefinition[];
  /** The stored values merged with the new ones. */
  fields: readonly Field[];
  /** The fields that this write gives values for. They win over a formula that is not read-only. */
  supplied?: readonly string[];
  /** The fields that this write fills from patterns. They too win over such a formula. */
  patterns?: readonly { name: string; pattern: Pattern }[];
  /** Adds what patterns can name besides fields. */
  withProperties?: (scope: Scope) => Scope;
  /** The values before the write. With them, a formula that is not read-only runs only if one of its inputs changes. */
  stored?: readonly Field[];
  timeZone: string;
  now: Date;
}

/** The formulas of one template. */
export interface FormulaSet {
  formulaOf(field: string): string | undefined;
  /** Whether the field has a formula that a write may not override. */
  isReadOnly(field: string): boolean;
  /** The computed fields, each after those that it reads. */
  targets: string[];
  /** The names that the formulas may read, without the targets. */
  inputNames: string[];
  /** Just the fields that formulas and patterns filled, each after those that it reads. */
  apply(input: FormulaSetInput): Field[];
}

/** How one field is filled. */
interface Rule {
  kind: 'formula' | 'pattern';
  target: string;
  inputNames: readonly string[];
  compute(scope: FieldScope, definition: FieldDefinition): Cell[];
}

interface FormulaRule extends Rule {
  text: string;
  isReadOnly: boolean;
}

export function compileFormulaSet(formulas: Record<string, FormulaSetting>): FormulaSet {
  const rules = new Map<string, FormulaRule>();
  for (const [target, setting] of Object.entries(formulas)) {
    if (rules.has(fold(target))) throw badInput(`The field ${quote(target)} has two formulas.`);
    const rule = blaming({ kind: 'formula', target }, () => formulaRule(target, setting));
    rules.set(fold(target), rule);
  }
  const ordered = inDependencyOrder(rules);
  return {
    formulaOf: (field) => rules.get(fold(field))?.text,
    isReadOnly: (field) => rules.get(fold(field))?.isReadOnly ?? false,
    targets: ordered.map((rule) => rule.target),
    inputNames: [...new Set(ordered.flatMap((rule) => rule.inputNames))].filter((name) => !rules.has(fold(name))),
    apply: (input) => applyRules(rules, input),
  };
}

function formulaRule(target: string, setting: FormulaSetting): FormulaRule {
  const { formula: text, readOnly = true } = typeof setting === 'string' ? { formula: setting } : setting;
  const syntax = parse(text);
  if (syntax.readsAnyField) {
    throw badInput('FIELD needs names in quotes here, because a computed name cannot be checked for cycles.');
  }
  return {
    kind: 'formula',
    target,
    text,
    isReadOnly: readOnly,
    inputNames: spellingsOf(syntax.inputs.map((input) => input.name)),
    compute: (scope, definition) =>
      definition.group
        ? computeRows(syntax, scope, definition, definition.group)
        : computeCells(syntax, scope, definition),
  };
}

/** The patterns come first, so that a table has its rows before a formula counts them. */
function rulesOfWrite(formulas: ReadonlyMap<string, FormulaRule>, input: FormulaSetInput): Map<string, Rule> {
  const { patterns = [], supplied = [], withProperties = (scope): Scope => scope } = input;
  const rules = new Map<string, Rule>();
  for (const { name, pattern } of patterns) {
    rules.set(fold(name), {
      kind: 'pattern',
      target: name,
      // A pattern that names its own field reads the stored value.
      inputNames: pattern.names.filter((read) => !sameName(read, name)),
      compute: (scope, definition) => cellsFrom(pattern, withProperties(scope), definition),
    });
  }
  const overridden = new Set([...supplied.map(fold), ...rules.keys()]);
  for (const [key, rule] of formulas) if (rule.isReadOnly || !overridden.has(key)) rules.set(key, rule);
  return rules;
}

function inDependencyOrder(rules: ReadonlyMap<string, Rule>): Rule[] {
  const ordered = new Set<Rule>();
  const path = new Set<Rule>();
  const visit = (rule: Rule | undefined): void => {
    if (!rule || ordered.has(rule)) return;
    if (path.has(rule)) {
      const steps = [...path, rule];
      const cycle = steps.slice(steps.indexOf(rule)).map(({ target }) => quote(target));
      throw badInput(`The ${rule.kind} of ${quote(rule.target)} is part of a cycle: ${cycle.join(' -> ')}.`);
    }
    path.add(rule);
    for (const name of rule.inputNames) visit(rules.get(fold(name)));
    path.delete(rule);
    ordered.add(rule);
  };
  for (const rule of rules.values()) visit(rule);
  return [...ordered];
}

function applyRules(formulas: ReadonlyMap<string, FormulaRule>, input: FormulaSetInput): Field[] {
  const { definitions, fields, patterns = [], stored, timeZone, now } = input;
  const rules = rulesOfWrite(formulas, input);
  const readsItself = new Set(
    patterns
      .filter(({ name, pattern }) => pattern.names.some((read) => sameName(read, name)))
      .map(({ name }) => fold(name)),
  );
  // An earlier result must not keep alive a row that has since been removed.
  const inputs = fields.filter(({ name }) => !rules.has(fold(name)) || readsItself.has(fold(name)));
  const scope = new FieldScope(inputs, definitions, timeZone, now);
  const before = stored && new FieldScope(stored, definitions, timeZone, now);

  return inDependencyOrder(rules).flatMap((rule) =>
    blaming(rule, (): Field[] => {
      const { kind, target, inputNames } = rule;
      const definition = scope.layout.definition(target);
      if (!definition) throw badInput(`The template has no such field.${suggest(target, scope.knownNames())}`);

      const mayHoldOverride = kind === 'formula' && !formulas.get(fold(target))?.isReadOnly;
      const kept = mayHoldOverride && before?.field(target);
      if (kept && inputNames.every((name) => hasSameValues(before?.field(name), scope.field(name)))) {
        scope.set({ ...kept, cells: withoutTrailingBlanks(kept.cells) });
        return [];
      }
      const cells = withoutTrailingBlanks(rule.compute(scope, definition));
      const field = { name: definition.name, type: definition.type, cells };
      scope.set(field);
      return [field];
    }),
  );
}

function computeCells(syntax: Syntax, scope: Scope, definition: FieldDefinition): Cell[] {
  const result = new Evaluator(syntax, scope).result();
  const values = definition.isMultiValue ? itemsOf(result) : [result];
  return values.map((value) => toCell(value, definition, scope.timeZone));
}

function computeRows(syntax: Syntax, scope: FieldScope, target: FieldDefinition, group: string): Cell[] {
  const { layout, timeZone } = scope;
  const length = scope.rowCount(group);
  checkListLength(length);
  const evaluator = new Evaluator(syntax, scope, {
    column: layout.columnsWith(target.name).indexOf(target) + 1,
    has: (field) => layout.definition(field.name)?.group === group,
  });
  return Array.from({ length }, (_, index) => toCell(evaluator.result(index + 1), target, timeZone));
}

function hasSameValues(a: Field | undefined, b: Field | undefined): boolean {
  const keyOf = (field: Field | undefined): string =>
    JSON.stringify(withoutTrailingBlanks(field?.cells ?? []).map((cell) => (isReference(cell) ? cell.id : cell)));
  return keyOf(a) === keyOf(b);
}

function withoutTrailingBlanks(cells: readonly Cell[]): Cell[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell !== null) + 1);
}

function blaming<T>({ kind, target: field }: Pick<Rule, 'kind' | 'target'>, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GatewayError)) throw error;
    const { position } = error.extensions;
    const problems = [{ field, message: error.message }];
    throw badInput(`The ${kind} of ${quote(field)}: ${error.message}`, { ...(position && { position }), problems });
  }
}
