/** A boolean expression with negation only at its leaves. Build it with the functions below, which fold constants. */
export type Condition<Leaf> = boolean | Literal<Leaf> | Group<Leaf>;

export interface Literal<Leaf> {
  kind: 'leaf';
  leaf: Leaf;
  negated: boolean;
}

export interface Group<Leaf> {
  kind: 'and' | 'or';
  operands: (Literal<Leaf> | Group<Leaf>)[];
}

export function leaf<Leaf>(value: Leaf): Condition<Leaf> {
  return { kind: 'leaf', leaf: value, negated: false };
}

export function allOf<Leaf>(conditions: readonly Condition<Leaf>[]): Condition<Leaf> {
  return join('and', conditions);
}

export function anyOf<Leaf>(conditions: readonly Condition<Leaf>[]): Condition<Leaf> {
  return join('or', conditions);
}

export function negate<Leaf>(condition: Condition<Leaf>): Condition<Leaf> {
  if (typeof condition === 'boolean') return !condition;
  if (condition.kind === 'leaf') return { ...condition, negated: !condition.negated };
  return join(condition.kind === 'and' ? 'or' : 'and', condition.operands.map(negate));
}

export function leavesOf<Leaf>(condition: Condition<Leaf>): Leaf[] {
  if (typeof condition === 'boolean') return [];
  return condition.kind === 'leaf' ? [condition.leaf] : condition.operands.flatMap(leavesOf);
}

function join<Leaf>(kind: 'and' | 'or', conditions: readonly Condition<Leaf>[]): Condition<Leaf> {
  const neutral = kind === 'and';
  if (conditions.includes(!neutral)) return !neutral;
  const operands = conditions
    .filter((condition) => typeof condition !== 'boolean')
    .flatMap((condition) => (condition.kind === kind ? condition.operands : [condition]));
  return operands.length > 1 ? { kind, operands } : (operands[0] ?? neutral);
}
