import { z } from 'zod';
import { ok, type Reply, type Request } from '../../http/messages.js';
import { bodyOf, locationOf, type Route, type Services } from '../context.js';
import { now, resourceDate } from '../dates.js';
import type { Session } from '../sessions.js';
import { REPOSITORY_ID } from '../settings.js';

const loginRequest = z.object({
  IdentityRepositoryName: z.string(),
  UserName: z.string(),
  Password: z.string().nullish(),
  Source: z.string().nullish(),
});

export const sessionRoutes: Route[] = [
  { on: 'GET Session/current', handle: (context) => ok(sessionJson(context, context.session)) },
  {
    on: 'DELETE Session/current',
    handle: ({ sessions, session }) => {
      sessions.close(session);
      return { status: 204 };
    },
  },
];

export function logIn(services: Services, request: Request): Reply {
  const { IdentityRepositoryName, UserName, Password, Source } = bodyOf(request, loginRequest);
  const session = services.sessions.open(IdentityRepositoryName, UserName, Password ?? '', Source ?? null);
  return { status: 201, headers: locationOf(request, '/Session/current'), json: sessionJson(services, session) };
}

function sessionJson({ store }: Services, session: Session): object {
  return {
    Id: session.id,
    Token: session.token,
    CreationDate: resourceDate(session.created),
    Timestamp: resourceDate(now()),
    TenantId: REPOSITORY_ID,
    IdentityReference: store.identity(session.account.username),
    CurrentPosition: null,
    IsTenantAdministrator: [],
    Language: 'it-IT',
    Source: session.source,
  };
}
