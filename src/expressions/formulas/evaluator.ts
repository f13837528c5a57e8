import type { Field } from '../../model/entry.js';
import { badInput, GatewayError } from '../../model/errors.js';
import { Budget, checkListLength, checkTextLength, FatalError, totalLength } from '../limits.js';
import { unknownName, type FieldName, type Scope } from '../scope.js';
import { FieldReader } from './field-reader.js';
import { attempt, charge, type Argument, type Context } from './functions/signature.js';
import { itemsOf, List, narrow, slotsOf, toText, type Operand } from './operands.js';
import type { Callee, Node, Syntax } from './parser.js';

/** Where a computed field stands in its table. */
export interface Table {
  column: number;
  has(field: Field): boolean;
}

/** One formula over one scope. The rows of a table share one budget. */
export class Evaluator {
  private readonly fields: FieldReader;
  private readonly context: Context;

  constructor(
    private readonly syntax: Syntax,
    private readonly scope: Scope,
    table?: Table,
  ) {
    const { timeZone: zone, now } = scope;
    const budget = new Budget();
    this.fields = new FieldReader(scope, budget, (field) => table?.has(field) ?? false);
    this.context = { zone, now, budget, row: 0, column: table?.column ?? 0, keepsFailures: false };
    // Reading every input now reports a misspelt name even in a branch that is not taken.
    for (const input of syntax.inputs) this.evaluate(input);
  }

  /** Rows count from 1; 0 is outside any table. */
  result(row = 0): Operand {
    this.context.row = row;
    // Looking first keeps blank inputs from failing, as a divisor would.
    if (!this.syntax.readsAnyField && this.awaitsInput(row)) return null;
    const result = narrow(this.evaluate(this.syntax.root), row);
    if (this.syntax.readsAnyField && this.awaitsInput(row)) return null;
    const items = charge(itemsOf(result), this.context);
    checkListLength(items.length);
    checkTextLength(totalLength(items.map(toText)));
    return result;
  }

  private awaitsInput(row: number): boolean {
    return !this.syntax.testsBlanks && this.fields.readOnlyBlanks(row);
  }

  private evaluate(node: Node): Operand {
    this.context.budget.spend(1);
    switch (node.kind) {
      case 'literal':
        return node.value;
      case 'field':
        return node.isOptional ? (this.fields.read(node.name) ?? null) : this.field(node.name);
      case 'computedField':
        return this.fieldsNamed(this.evaluate(node.name), node.position);
      case 'array':
        return this.flatten(node.items.map((item) => this.item(item)));
      case 'call':
        return this.call(node.callee, node.args.map(this.defer));
      case 'chain':
        return node.links.reduce(
          (left: Operand, { callee, operand }) => this.call(callee, [() => left, this.defer(operand)]),
          this.evaluate(node.first),
        );
    }
  }

  private item(node: Node): Operand | GatewayError {
    return this.context.keepsFailures ? attempt(this.defer(node), this.context) : this.evaluate(node);
  }

  private readonly defer = (node: Node): Argument => {
    return () => this.evaluate(node);
  };

  private field(name: FieldName): List {
    const list = this.fields.read(name);
    if (!list) throw unknownName('field', name, this.scope);
    return list;
  }

  private fieldsNamed(names: Operand, position: number): List {
    const lists = itemsOf(narrow(names, this.context.row))
      .map(toText)
      .map((written) => this.field({ written, spellings: [written], position }));
    const [first, second] = lists;
    return first && !second ? first : this.flatten(lists);
  }

  private flatten(operands: readonly (Operand | GatewayError)[]): List {
    // A blank field keeps its place, so that two arrays of fields stay aligned.
    const parts = operands.map((part) => (isBlankField(part) ? [null] : slotsOf(part)));
    const length = parts.reduce((total, part) => total + part.length, 0);
    checkListLength(length);
    this.context.budget.spend(length);
    return new List(parts.flat());
  }

  private call({ name, definition, position }: Callee, args: readonly Argument[]): Operand {
    try {
      return definition.call(args, this.context);
    } catch (error) {
      if (!(error instanceof GatewayError) || error.extensions.position) throw error;
      const message = `${name} at position ${position}: ${error.message}`;
      throw error instanceof FatalError ? new FatalError(message, { position }) : badInput(message, { position });
    }
  }
}

function isBlankField(operand: Operand | GatewayError): boolean {
  return operand instanceof List && operand.origin !== 'array' && operand.slots.length === 0;
}
