import { parse } from 'lossless-json';
import type { z } from 'zod';
import { JSON_TYPE } from '../http/body.js';
import { checked, fail, ok, type Reply, type Request } from '../http/messages.js';
import type { Params } from '../http/router.js';
import type { Selections } from './catalogs/selections.js';
import { now } from './dates.js';
import { invalid } from './errors.js';
import type { Change, DataRecord, Model } from './model.js';
import type { Session, Sessions } from './sessions.js';
import { BASE_PATH, type JamioSettings } from './settings.js';
import type { JamioStore } from './store.js';

export interface Services {
  store: JamioStore;
  settings: JamioSettings;
  sessions: Sessions;
}

export interface Context extends Services {
  selections: Selections;
  request: Request;
  params: Params;
  session: Session;
}

export interface Route {
  on: string;
  /** Refused to a user who cannot write. */
  writes?: boolean;
  handle: (context: Context) => Reply;
}

/** The JSON body, with every number as a LosslessNumber. */
export function jsonOf({ body }: Request): unknown {
  if (body.mediaType !== JSON_TYPE) fail(415, `The body must be ${JSON_TYPE}`);
  try {
    return parse(body.text);
  } catch {
    return invalid('The body is not valid JSON');
  }
}

export function bodyOf<T>(request: Request, schema: z.ZodType<T>): T {
  return checked(schema, jsonOf(request));
}

export function canSee({ session }: Context, record: DataRecord): boolean {
  return !(record.restricted && session.account.limited);
}

export function recordOf(context: Context, baseType: Model['baseType'] = 'Data'): DataRecord {
  const record = context.store.record(context.params.id ?? '');
  if (record.model.baseType !== baseType) fail(404, `There is no ${baseType} ${record.id}`);
  return canSee(context, record) ? record : fail(403, `Data ${record.id} is restricted`);
}

export function writableRecordOf(context: Context): DataRecord {
  const record = recordOf(context);
  return record.frozen ? fail(409, `Data ${record.id} is frozen`) : record;
}

/** The reply to a DELETE of a record, or of a part of it. */
export function removing(context: Context, remove: (record: DataRecord) => void): Reply {
  const { answersWithValues } = context.settings.deviations;
  if (answersWithValues && recordOf(context).frozen) return ok({ ResponseValue: false });
  remove(writableRecordOf(context));
  return answersWithValues ? ok({ ResponseValue: true }) : { status: 204 };
}

export function changeBy({ store, session }: Context): Change {
  return { by: store.identity(session.account.username), at: now() };
}

export function locationOf({ url }: Request, path: string): Record<string, string> {
  return { location: `${url.origin}${BASE_PATH}${path}` };
}
