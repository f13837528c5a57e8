import type { Limits } from '../config/schema.js';
import type { Catalog } from '../model/catalog.js';
import type { IncomingFile } from '../model/changes.js';
import type { StoredFile } from '../model/entry.js';
import type { Lookups } from '../query/lookups.js';
import type { Formulas } from '../writes/formulas.js';

/** What every request shares. */
export interface Services {
  catalogs: ReadonlyMap<string, Catalog>;
  formulas: Formulas;
  limits: Limits;
}

/** An upload as a resolver gets it: a handle for `Context.receive`. */
export type UploadHandle = Promise<unknown>;

export interface Context {
  services: Services;
  lookups: Lookups;
  /** A sealed download link that acts as this request's caller. */
  linkTo(file: StoredFile): Promise<string>;
  receive(upload: UploadHandle): Promise<IncomingFile>;
}
