import type { Limits } from '../config/schema.js';
import type { Catalog } from '../model/catalog.js';
import type { IncomingFile } from '../model/changes.js';
import type { StoredFile, Wants } from '../model/entry.js';
import type { Lookups } from '../query/lookups.js';
import type { Formulas } from '../writes/formulas.js';
import type { EntryLocks } from '../writes/entry-locks.js';

/** What every request shares. */
export interface Services {
  catalogs: ReadonlyMap<string, Catalog>;
  formulas: Formulas;
  locks: EntryLocks;
  limits: Limits;
}

/** An upload as a resolver gets it: a handle for `Context.receive`. */
export type UploadHandle = Promise<unknown>;

export type LookAhead = Wants & { isIdOnly: boolean };

export interface Context {
  services: Services;
  lookups: Lookups;
  /** Look-ahead that is already done, by field. */
  lookedAt: Map<unknown, LookAhead>;
  /** The time that formulas and tokens have taken so far. */
  expressionMs: number;
  /** A sealed download link that acts as this request's caller. */
  linkTo(file: StoredFile): Promise<string>;
  receive(upload: UploadHandle): Promise<IncomingFile>;
}
