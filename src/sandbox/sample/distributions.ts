import { Random } from '../common/random.js';
import type { EntryInput } from '../laserfiche/store.js';
import { daysAfter, money, VENDORS } from './material.js';

export const DISTRIBUTIONS = ['even', 'skewed', 'followsId', 'ties', 'blanks'] as const;
export type Distribution = (typeof DISTRIBUTIONS)[number];

interface Values {
  cents?: number | null;
  Vendor?: string | null;
  'Due Date'?: string | null;
}

const FIRST_DAY = '2025-01-01';
const TRADES = ['Supplies', 'Freight', '& Sons', 'S.p.A.', 'GmbH', 'Printing'];
const SYLLABLES = ['al', 'bo', 'ca', 'de', 'è', 'fi', 'go', "o'", 'k-', 'lu', 'mü', 'ne', 'ra', 'st', 'vo', 'zi'];

/** One of many vendors, each with a name of its own. */
function vendor(number: number): string {
  const word = [...number.toString(16).padStart(4, '0')].reverse().map((digit) => SYLLABLES[parseInt(digit, 16)]);
  return `${word.join('').replace(/^./, (first) => first.toUpperCase())} ${TRADES[number % TRADES.length]}`;
}

/** `share` is how far through the sample the invoice is, from 0 to 1. */
const VALUES: Record<Distribution, (random: Random, share: number) => Values> = {
  even: () => ({}),
  skewed: (random) => ({
    cents: Math.ceil(500 / (1 - random.next()) ** 1.5) % 10 ** 13,
    Vendor: vendor(Math.floor(20_000 ** random.next())),
    'Due Date': daysAfter(FIRST_DAY, Math.floor(7300 ** random.next())),
  }),
  followsId: (random, share) => ({
    cents: Math.round(share * 10 ** 8) + 100,
    Vendor: `Vendor ${share.toFixed(7).slice(2)}`,
    'Due Date': daysAfter(FIRST_DAY, Math.floor(share * 540) + random.pick([30, 60, 90])),
  }),
  ties: (random) =>
    random.chance(0.6)
      ? {
          cents: random.pick([1000, 9900, 50_000]),
          Vendor: random.pick(VENDORS.slice(0, 3)),
          'Due Date': random.pick(['2025-01-01', '2025-12-31', '2030-12-31']),
        }
      : {
          cents: random.between(99, 9999) * 10,
          Vendor: vendor(random.between(0, 9999)),
          'Due Date': daysAfter(FIRST_DAY, random.between(-10, 2200)),
        },
  blanks: (random) => (random.chance(0.999) ? { cents: null, Vendor: null, 'Due Date': null } : {}),
};

/** Gives generated invoices the Amount, Vendor and Due Date of a distribution, and leaves the rest of the sample alone. */
export function reshaper(distribution: Distribution, entries: number): (invoice: EntryInput, index: number) => void {
  if (!DISTRIBUTIONS.includes(distribution)) {
    throw new Error(`distribution expects one of ${DISTRIBUTIONS.join(', ')}, but got "${distribution}".`);
  }
  const random = new Random(3);
  return ({ fields = {} }, index) => {
    const { cents, ...values } = VALUES[distribution](random, index / entries);
    Object.assign(fields, values);
    if (cents === undefined) return;
    const amount = cents === null ? null : money(cents);
    Object.assign(fields, { Net: amount, Tax: amount && 0, Amount: amount });
  };
}
