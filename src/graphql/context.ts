import type { GraphQLResolveInfo } from 'graphql';
import type { Limits } from '../config/schema.js';
import type { Catalog } from '../model/catalog.js';
import type { IncomingFile } from '../model/changes.js';
import type { StoredFile, Wants } from '../model/entry.js';
import type { GatewayError } from '../model/errors.js';
import type { Lookups } from '../query/lookups.js';
import type { WriteLog } from '../writes/attempt.js';
import type { Formulas } from '../writes/formulas.js';
import type { EntryLocks } from '../writes/entry-locks.js';
import type { ResultMeter } from './result-meter.js';

/** What every request shares. */
export interface Services {
  catalogs: ReadonlyMap<string, Catalog>;
  formulas: Formulas;
  locks: EntryLocks;
  limits: Limits;
  log?: WriteLog;
}

/** An upload as a resolver gets it: a handle for `Context.receive`. */
export type UploadHandle = Promise<unknown>;

export type LookAhead = Wants & { isIdOnly: boolean };

export interface Context {
  services: Services;
  lookups: Lookups;
  /** Look-ahead that is already done, by field. */
  lookedAt: Map<unknown, LookAhead>;
  result: ResultMeter;
  /** The time that formulas and tokens have taken so far. */
  expressionMs: number;
  /** A sealed download link that acts as this request's caller. */
  linkTo(file: StoredFile, options?: { isInline?: boolean }): Promise<string>;
  /** A number that a double would round arrives as a string. This says whether the request wrote it as a number. */
  wasNumber(this: void, text: string): boolean;
  /** Adds an error at this field's path, while the field keeps its value: a throw from a non-null field would take its neighbours with it. */
  reportError(this: void, error: GatewayError, info: GraphQLResolveInfo): void;
  receive(upload: UploadHandle): Promise<IncomingFile>;
}
