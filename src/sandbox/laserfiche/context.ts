import type { z } from 'zod';
import { JSON_TYPE } from '../http/body.js';
import type { Faults } from '../http/faults.js';
import { checked, fail, type Reply, type Request } from '../http/messages.js';
import type { Params } from '../http/router.js';
import type { CodeFlow } from './auth/code-flow.js';
import type { ServicePrincipal } from './auth/service-principal.js';
import type { Session, Sessions } from './auth/sessions.js';
import { BASE_PATH, REPOSITORY, type LaserficheSettings } from './settings.js';
import type { Storage } from './storage.js';
import type { LaserficheStore } from './store.js';
import type { Tasks } from './tasks.js';

export type Api = 'v1' | 'v2';

export interface Services {
  store: LaserficheStore;
  settings: LaserficheSettings;
  faults: Faults;
  sessions: Sessions;
  codeFlow: CodeFlow;
  servicePrincipal: ServicePrincipal;
  tasks: Tasks;
  storage: Storage;
}

/** A call to a route that needs no token. */
export interface OpenContext extends Services {
  request: Request;
  params: Params;
}

/** A signed-in call to a route of the repository. */
export interface Context extends OpenContext {
  api: Api;
  session: Session;
}

export interface OpenRoute {
  on: string;
  only?: LaserficheSettings['hosting'];
  handle: (context: OpenContext) => Reply | Promise<Reply>;
}

/** A route below `Repositories/{id}`, with its method and path in each version that has it. */
export interface Route {
  v1?: string;
  v2?: string;
  only?: 'cloud';
  /** The OAuth scope. By default Read for GET and HEAD, and Write for the rest. */
  scope?: 'Read' | 'None';
  /** Counts against Cloud's limit on imports and exports. */
  transfer?: boolean;
  handle: (context: Context) => Reply | Promise<Reply>;
}

/** The JSON body, checked. An absent body counts as `{}`. */
export function bodyOf<T>({ request }: Context, schema: z.ZodType<T>): T {
  const { mediaType, text, value, content } = request.body;
  if (content.length > 0 && mediaType !== JSON_TYPE) fail(415, `The body must be ${JSON_TYPE}.`);
  return checked(schema, text === '' ? {} : value);
}

export function queryOf({ request }: OpenContext, name: string): string | undefined {
  return request.url.searchParams.get(name) ?? undefined;
}

export function flagOf(context: OpenContext, name: string): boolean {
  return queryOf(context, name)?.toLowerCase() === 'true';
}

export function numberParam({ params }: Context, name: string): number {
  const text = params[name] ?? '';
  return /^\d{1,10}$/.test(text) ? Number(text) : fail(400, `"${text}" is not a valid ${name}.`);
}

export function urlOf({ request, api }: Context, path: string): string {
  return `${request.url.origin}${BASE_PATH}/${api}/Repositories/${REPOSITORY}/${path}`;
}

export function hasV1Quirks({ api, settings }: Context): boolean {
  return api === 'v1' && settings.deviations.v1Quirks === true;
}
