import { expect, it } from 'vitest';
import { Budget, type Allowances } from '../../src/sources/http/budget.js';

const request = () => ({ party: 'a', isUrgent: false, deadline: performance.now() + 10_000 });

/** Budgets that share a record of permits as replicas do, in which nothing is ever given back. */
function replicas(...allowances: Allowances[]) {
  const held = new Set<string>();
  const shared = {
    claim: async (key: string) => (held.has(key) ? 60_000 : (held.add(key), 0)),
    renew: async () => undefined,
    release: async () => undefined,
    close: () => undefined,
  };
  return allowances.map((allowance) => new Budget('s', allowance, shared));
}

it("replicas share a repository's calls, and no other's", async () => {
  const budgets = replicas(...['one', 'other', 'one'].map((scope) => ({ scope, callsPerMinute: 1 })));
  const outcomes = await Promise.allSettled(budgets.map((budget) => budget.spendCall(request(), false)));
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected']);
});

it("a user's search takes neither another user's slot nor the slot for a long task", async () => {
  const [budget] = replicas({ scope: 's', openSearches: 1, longTasks: 1 });
  const slots = await Promise.allSettled([
    budget!.takeSlot('openSearches', 'ann', request()),
    budget!.takeSlot('openSearches', 'bob', request()),
    budget!.takeSlot('longTasks', 'ann', request()),
  ]);
  for (const slot of slots) if (slot.status === 'fulfilled') slot.value();
  expect(slots.map(({ status }) => status)).toEqual(Array(3).fill('fulfilled'));
});
