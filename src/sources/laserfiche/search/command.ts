import type { Condition, Group, Literal } from '../../../model/condition.js';
import type { OrderOperator } from '../../../model/filter.js';

/** A piece of a search command that is safe beside any operator: one term, or a group in its parentheses. */
export type Clause = string;

export const EVERYTHING: Clause = '{LF:Name="*", Type=DFS}';

export const SYMBOLS: Record<'eq' | OrderOperator, string> = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' };

export function and(clauses: readonly Clause[]): Clause {
  return group(clauses, '&') ?? EVERYTHING;
}

export function or(clauses: readonly Clause[]): Clause {
  return group(clauses, '|') ?? without(EVERYTHING, EVERYTHING);
}

/** The only NOT that Laserfiche has. */
export function without(kept: Clause, removed: Clause): Clause {
  return `(${kept} - ${removed})`;
}

/** The vendor's documents disagree on precedence, so every group gets parentheses. */
function group(clauses: readonly Clause[], operator: string): Clause | undefined {
  return clauses.length > 1 ? `(${clauses.join(` ${operator} `)})` : clauses[0];
}

export function commandOf(condition: Condition<Clause>): string {
  if (typeof condition === 'boolean') return condition ? and([]) : or([]);
  if (condition.kind === 'leaf') return condition.negated ? without(EVERYTHING, condition.leaf) : condition.leaf;
  if (condition.kind === 'or') return or(condition.operands.map(commandOf));

  const kept = and(condition.operands.filter((operand) => !isNegated(operand)).map(commandOf));
  const removed = condition.operands.filter(isNegated).map((operand) => operand.leaf);
  return removed.length > 0 ? without(kept, or(removed)) : kept;
}

function isNegated(operand: Literal<Clause> | Group<Clause>): operand is Literal<Clause> & { negated: true } {
  return operand.kind === 'leaf' && operand.negated;
}
