import type { Field } from '../../model/entry.js';
import { badInput, GatewayError, quote } from '../../model/errors.js';
import { findNamed, fold, sameName, suggest } from '../../model/names.js';
import type { FieldDefinition } from '../../model/template.js';
import type { Cell } from '../../model/values.js';
import { checkListLength } from '../limits.js';
import { spellingsOf, type Scope } from '../scope.js';
import { Evaluator } from './evaluator.js';
import { itemsOf } from './operands.js';
import { parse, type Syntax } from './parser.js';
import { toCell } from './to-cells.js';

export interface FormulaSetInput {
  /** The template's fields in order, then any other known fields. */
  definitions: readonly FieldDefinition[];
  /** The stored values merged with the new ones. */
  fields: readonly Field[];
  timeZone: string;
  now: Date;
}

/** The formulas of one template. */
export interface FormulaSet {
  formulaOf(field: string): string | undefined;
  /** The computed fields, each after those that it reads. */
  targets: string[];
  /** The names that the formulas may read, without the targets. */
  inputNames: string[];
  /** Just the computed fields, in the order of `targets`. */
  apply(input: FormulaSetInput): Field[];
}

interface Rule {
  target: string;
  text: string;
  syntax: Syntax;
  inputNames: string[];
}

export function compileFormulaSet(formulas: Record<string, string>): FormulaSet {
  const rules = new Map<string, Rule>();
  for (const [target, text] of Object.entries(formulas)) {
    if (rules.has(fold(target))) throw badInput(`The field ${quote(target)} has two formulas.`);
    const rule = blaming(target, () => compileRule(target, text));
    rules.set(fold(target), rule);
  }
  const ordered = inDependencyOrder(rules);
  return {
    formulaOf: (field) => rules.get(fold(field))?.text,
    targets: ordered.map((rule) => rule.target),
    inputNames: [...new Set(ordered.flatMap((rule) => rule.inputNames))].filter((name) => !rules.has(fold(name))),
    apply: (input) => applyRules(ordered, input),
  };
}

function compileRule(target: string, text: string): Rule {
  const syntax = parse(text);
  if (syntax.readsAnyField) {
    throw badInput('FIELD needs names in quotes here, because a computed name cannot be checked for cycles.');
  }
  return { target, text, syntax, inputNames: spellingsOf(syntax.inputs.map((input) => input.name)) };
}

function inDependencyOrder(rules: ReadonlyMap<string, Rule>): Rule[] {
  const ordered = new Set<Rule>();
  const visit = (rule: Rule | undefined, path: readonly Rule[]): void => {
    if (!rule || ordered.has(rule)) return;
    if (path.includes(rule)) {
      const cycle = [...path.slice(path.indexOf(rule)), rule].map(({ target }) => quote(target)).join(' -> ');
      throw badInput(`The formula of ${quote(rule.target)} is part of a cycle: ${cycle}.`);
    }
    for (const name of rule.inputNames) visit(rules.get(fold(name)), [...path, rule]);
    ordered.add(rule);
  };
  for (const rule of rules.values()) visit(rule, []);
  return [...ordered];
}

function applyRules(rules: readonly Rule[], { definitions, fields, timeZone, now }: FormulaSetInput): Field[] {
  const known = new Map<string, Field>();
  for (const { name, type } of definitions) known.set(fold(name), { name, type, cells: [] });
  for (const field of fields) {
    // An earlier result must not keep alive a row that has since been removed.
    if (!rules.some((rule) => sameName(rule.target, field.name))) known.set(fold(field.name), field);
  }
  const scope: Scope = {
    field: (name) => known.get(fold(name)),
    knownNames: () => [...known.values()].map((field) => field.name),
    timeZone,
    now,
  };

  return rules.map(({ target, syntax }) =>
    blaming(target, () => {
      const definition = findNamed(definitions, target);
      if (!definition) throw badInput(`The template has no such field.${suggest(target, scope.knownNames())}`);
      const cells = definition.group
        ? computeRows(syntax, scope, definition, definitions)
        : computeCells(syntax, scope, definition);
      const field = { name: definition.name, type: definition.type, cells: withoutTrailingBlanks(cells) };
      known.set(fold(target), field);
      return field;
    }),
  );
}

function computeCells(syntax: Syntax, scope: Scope, definition: FieldDefinition): Cell[] {
  const result = new Evaluator(syntax, scope).result();
  const values = definition.isMultiValue ? itemsOf(result) : [result];
  return values.map((value) => toCell(value, definition, scope.timeZone));
}

function computeRows(syntax: Syntax, scope: Scope, target: FieldDefinition, all: readonly FieldDefinition[]): Cell[] {
  const columns = all.filter((definition) => definition.group === target.group);
  const rowCount = Math.max(...columns.map(({ name }) => withoutTrailingBlanks(scope.field(name)?.cells ?? []).length));
  checkListLength(rowCount);
  const evaluator = new Evaluator(syntax, scope, {
    column: columns.indexOf(target) + 1,
    has: (field) => findNamed(columns, field.name) !== undefined,
  });
  return Array.from({ length: rowCount }, (_, index) => toCell(evaluator.result(index + 1), target, scope.timeZone));
}

function withoutTrailingBlanks(cells: readonly Cell[]): Cell[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell !== null) + 1);
}

function blaming<T>(field: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GatewayError)) throw error;
    const { position } = error.extensions;
    const problems = [{ field, message: error.message }];
    throw badInput(`The formula of ${quote(field)}: ${error.message}`, { ...(position && { position }), problems });
  }
}
