import { isOrderOperator, type Comparison, type Subject } from '../../model/filter.js';
import { compareValues } from '../../model/values.js';
import type { Row } from '../order.js';
import type { Reading } from './reading.js';

interface KeyLimits {
  /** No row before such a row can match. */
  isTooEarly?: (row: Row) => boolean;
  /** No row after such a row can match. */
  isTooLate?: (row: Row) => boolean;
}

/** What the rechecked bounds on the leading key, such as `modifiedAt: { gt: … }`, say of rows that come in its order. */
export function limitsOf({ work: { recheck, keys }, ordering }: Reading): KeyLimits {
  const [lead] = keys;
  if (!lead || typeof recheck === 'boolean' || recheck.kind === 'or') return {};
  if (ordering.isText(lead.level) || lead.subject.field?.isMultiValue) return {};

  const bounds = (recheck.kind === 'leaf' ? [recheck] : recheck.operands).flatMap((operand) => {
    const test = operand.kind === 'leaf' && !operand.negated ? operand.leaf : undefined;
    const isBound = test?.kind === 'compare' && (test.operator === 'eq' || isOrderOperator(test.operator));
    return isBound && isSameSubject(test.subject, lead.subject) ? test : [];
  });
  const outside = (side: 1 | -1): KeyLimits['isTooLate'] => {
    const tests = bounds.filter(({ operator }) => !operator.startsWith(side > 0 ? 'gt' : 'lt'));
    const fails = (value: Row['key'][number] | undefined, { operator, value: bound, subject }: Comparison): boolean =>
      value != null && Math.sign(compareValues(value, bound, subject.type)) * side >= Number(!/^[gl]t$/.test(operator));
    return tests.length > 0 ? ({ key }) => tests.some((test) => fails(key[lead.level], test)) : undefined;
  };
  const isRising = lead.descending === ordering.isBackward;
  return { isTooEarly: outside(isRising ? -1 : 1), isTooLate: outside(isRising ? 1 : -1) };
}

function isSameSubject(a: Subject, b: Subject): boolean {
  return a.property === b.property && a.field?.name === b.field?.name && a.type === b.type;
}
