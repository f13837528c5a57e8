import { z } from 'zod';
import type { Entry, EntryKind } from '../../model/entry.js';
import { hasCode } from '../../model/errors.js';
import type { Access, Right } from '../../model/rights.js';
import { isSuccess, readJson } from '../http/failures.js';
import type { Api } from './api.js';
import { entryRoute, ROOT } from './ids.js';
import { getEntry } from './look-up.js';

/** The routes are recent, and this is how an older server answers them. */
const NO_SUCH_ROUTE = [404, 405, 501];

const GRANTS: { right: Right; grantedBy: string[]; only?: EntryKind }[] = [
  { right: 'READ', grantedBy: ['Read'] },
  { right: 'WRITE_FIELDS', grantedBy: ['WriteMetadata'] },
  { right: 'WRITE_CONTENT', grantedBy: ['WriteContent'], only: 'DOCUMENT' },
  { right: 'RENAME', grantedBy: ['Rename'] },
  { right: 'DELETE', grantedBy: ['Delete'] },
  { right: 'CREATE_CHILDREN', grantedBy: ['CreateDocument', 'CreateFolder'], only: 'FOLDER' },
];

const entryRights = z.object({ rights: z.array(z.string()).nullish(), isReadOnly: z.boolean().nullish() });
const sessionRights = z.object({ isReadOnly: z.boolean().nullish() });

export async function rightsOn(api: Api, { id, kind }: Entry): Promise<Right[] | null> {
  const { rights, isReadOnly } = (await ask(api, entryRoute(id, 'Rights'), entryRights)) ?? {};
  if (!rights) return null;
  return GRANTS.filter(({ grantedBy, only = kind }) => only === kind && grantedBy.some((name) => rights.includes(name)))
    .map(({ right }) => right)
    .filter((right) => right === 'READ' || !isReadOnly);
}

export async function accessOf(api: Api): Promise<Access | null> {
  const session = await ask(api, 'SessionRights', sessionRights).catch((error: unknown) => {
    if (!hasCode(error, 'FORBIDDEN')) throw error;
  });
  const isReadOnly = session?.isReadOnly;
  if (typeof isReadOnly === 'boolean') return isReadOnly ? 'READ' : 'WRITE';
  // This at least shows whether the credential is refused.
  await getEntry(api, api.idOf(ROOT));
  return null;
}

async function ask<T>(api: Api, route: string, shape: z.ZodType<T>): Promise<T | undefined> {
  if (!api.server.capabilities.includes('RIGHTS')) return undefined;
  const isFinal = ({ status }: { status: number }): boolean => NO_SUCH_ROUTE.includes(status);
  const reply = await api.send({ route, isFinal }, (answer) => isSuccess(answer) || isFinal(answer));
  return isSuccess(reply) ? readJson(api.server.id, 'read', reply, shape) : undefined;
}
