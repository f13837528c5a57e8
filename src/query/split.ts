import { allOf, anyOf, leaf, negate, type Condition, type Literal } from '../model/condition.js';
import { hasCode, type GatewayError } from '../model/errors.js';
import type { Test } from '../model/filter.js';
import type { Stream } from '../model/stream.js';
import type { Binder } from './bind.js';
import type { AskedTest } from './filter.js';

/** A filter divided between a source and the gateway. */
export interface Split {
  /** Matches every wanted row, and perhaps others. */
  send: Condition<unknown>;
  /** Matches only wanted rows, though perhaps not all. */
  sure: Condition<unknown>;
  /** Tells the wanted rows from those others. */
  recheck: Condition<Test>;
  /** The whole filter, as the gateway would evaluate it. */
  meaning: Condition<Test>;
  /** Stands only if the rest of the filter leaves this part anything to decide. */
  refusal?: GatewayError;
}

const constant = (holds: boolean): Split => ({ send: holds, sure: holds, recheck: true, meaning: holds });
const refused = (refusal: GatewayError): Split => ({ ...constant(true), refusal });

export async function split(condition: Condition<AskedTest>, stream: Stream, binder: Binder): Promise<Split> {
  if (typeof condition === 'boolean') return constant(condition);
  if (condition.kind === 'leaf') return splitTest(condition, stream, binder);

  const parts = await Promise.all(condition.operands.map((operand) => split(operand, stream, binder)));
  const isAnd = condition.kind === 'and';
  const decides = ({ meaning, refusal }: Split): boolean => meaning === !isAnd && !refusal;
  if (parts.some(decides)) return constant(!isAnd);

  const refusal = parts.find((part) => part.refusal)?.refusal;
  if (refusal) return refused(refusal);
  const join = isAnd ? allOf : anyOf;
  const meaning = join(parts.map((part) => part.meaning));
  const rechecks = parts.filter((part) => part.meaning !== false).map((part) => part.recheck);
  // A row does not say which alternative brought it, so one inexact alternative has all of them rechecked.
  const needsWhole = !isAnd && rechecks.length > 1 && rechecks.some((recheck) => recheck !== true);
  const [send, sure] = [join(parts.map((part) => part.send)), join(parts.map((part) => part.sure))];
  return { send, sure, recheck: needsWhole ? meaning : allOf(rechecks), meaning };
}

async function splitTest({ leaf: asked, negated }: Literal<AskedTest>, stream: Stream, binder: Binder): Promise<Split> {
  let bound: Condition<Test>;
  try {
    bound = await binder.bind(asked);
  } catch (error) {
    if (asked.kind === 'compare' && hasCode(error, 'BAD_USER_INPUT')) return refused(error);
    throw error;
  }
  if (typeof bound === 'boolean' || bound.kind !== 'leaf') return constant(bound !== negated);

  const translation = await stream.translate(bound.leaf);
  if ('refusal' in translation) return refused(translation.refusal);
  const { superset, subset } = translation;
  if (superset === false || subset === true) return constant((subset === true) !== negated);

  const { passes } = translation;
  const test = passes && bound.leaf.kind === 'inFolder' ? leaf<Test>({ ...bound.leaf, passes }) : bound;
  const meaning = negated ? negate(test) : test;
  if (negated && !stream.negates) return { send: true, sure: false, recheck: meaning, meaning };
  const [send, sure] = negated ? [negate(subset), negate(superset)] : [superset, subset];
  return { send, sure, recheck: superset === subset || meaning, meaning };
}
