import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../src/sandbox/common/random.js';
import type { Client } from '../bench/client.js';
import { differenceOf } from './difference.js';
import type { Scene } from './scene.js';
import type { Invoice } from './truth.js';

const PAUSE_WHEN_LIMITED_MS = 1000;

/** Gets its own name, to count its outcomes under. */
export type Operation = (visitor: Visitor, name: string) => Promise<unknown>;
export type Mix = Record<string, [weight: number, operation: Operation]>;

/** One of the clients: a user who does one operation after another. */
export class Visitor {
  readonly random: Random;
  /** Those that this user may see. */
  readonly invoices: Invoice[];
  /** By source, a memo that only this visitor updates. */
  readonly owned;

  constructor(
    readonly scene: Scene,
    readonly client: Client,
    readonly isGuest: boolean,
    number: number,
  ) {
    this.random = new Random(number);
    this.invoices = scene.invoices.filter(({ isRestricted }) => !(isGuest && isRestricted));
    const { shelves, ledger } = scene;
    this.owned = Object.fromEntries(
      Object.values(shelves).map((shelf) => [
        shelf.source,
        shelf.addOwned(`owned-${number}`, (memo) => ledger.stored(memo.marker, memo)),
      ]),
    );
  }

  async visit(mix: Mix, until: number) {
    const names = Object.entries(mix).flatMap(([name, [weight]]) => Array<string>(weight).fill(name));
    while (Date.now() < until) {
      const name = this.random.pick(names);
      const [, operation] = mix[name];
      await operation(this, name).catch((error) => this.scene.tally.violation(`${name}: no answer`, String(error)));
    }
  }

  /** Runs a query, and holds whatever data comes back against the truth. */
  async read(name: string, query: string, variables: object, truth: object) {
    const result = await this.client.run(query, variables);
    const difference = differenceOf(truth, result);
    if (difference) this.scene.tally.violation(`${name}: a wrong answer`, difference);
    await this.answered(name, result);
    return result.errors ? undefined : result.data;
  }

  async answered(name: string, { errors }: any) {
    this.scene.tally.answered(name, errors);
    if (errors?.[0].extensions?.code === 'RATE_LIMITED') await sleep(PAUSE_WHEN_LIMITED_MS);
  }
}
