import { badInput, quote } from '../model/errors.js';
import { requireCapability, type Source } from '../model/source.js';
import type { Lookups } from '../query/lookups.js';

export function folderIn(lookups: Lookups, source: Source, id: string): string {
  requireCapability(source, 'FOLDERS');
  return entryIn(lookups, source, id);
}

export function entryIn(lookups: Lookups, source: Source, id: string): string {
  if (lookups.sourceOfEntry(id) === source) return id;
  throw badInput(
    `Expected an entry of source "${source.id}", but got ${quote(id)}. Nothing moves or links between sources.`,
  );
}

export function checkedName(name: string | undefined): string {
  if (name?.trim()) return name;
  throw badInput(name === undefined ? 'A document needs a name, a namePattern or a file.' : 'A name cannot be empty.');
}
