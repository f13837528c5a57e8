import type { Entry } from '../model/entry.js';
import { hasCode } from '../model/errors.js';
import type { Access, Right } from '../model/rights.js';
import type { Lookups } from './lookups.js';

/** A source knows only its service account, and not that a client of the gateway may only read. */
export function mayOnlyRead({ caller }: Lookups, sourceId: string): boolean {
  const credential = caller.credentialFor(sourceId);
  return credential.type === 'service' && credential.readOnly;
}

export async function rightsOn(lookups: Lookups, entry: Entry): Promise<Right[] | null> {
  const rights = await lookups.once('rights', entry.id, async (client) => (await client.rights?.(entry)) ?? null);
  return rights && mayOnlyRead(lookups, entry.sourceId) ? rights.filter((right) => right === 'READ') : rights;
}

export async function accessTo(lookups: Lookups, sourceId: string): Promise<Access | null> {
  try {
    const access = await lookups.once('access', `${sourceId}:`, async (client) => (await client.access?.()) ?? null);
    return access !== 'NONE' && mayOnlyRead(lookups, sourceId) ? 'READ' : access;
  } catch (error) {
    if (hasCode(error, 'UNAUTHENTICATED', 'FORBIDDEN')) return 'NONE';
    throw error;
  }
}
