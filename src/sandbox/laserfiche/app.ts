import { sameName } from '../common/ordering.js';
import type { Faults } from '../http/faults.js';
import { fail, type App, type HttpError, type Reply, type Request } from '../http/messages.js';
import { Router, segmentsOf } from '../http/router.js';
import { CodeFlow } from './auth/code-flow.js';
import { ServicePrincipal } from './auth/service-principal.js';
import { Sessions, type Session } from './auth/sessions.js';
import { CloudLimits } from './cloud-limits.js';
import type { Api, OpenRoute, Route, Services } from './context.js';
import { ErrorCode } from './error-codes.js';
import { authorizeRoutes } from './routes/authorize.js';
import { definitionRoutes } from './routes/definitions.js';
import { downloadRoutes } from './routes/downloads.js';
import { dynamicFieldsRoute } from './routes/dynamic-fields.js';
import { entryRoutes } from './routes/entries.js';
import { importRoutes } from './routes/imports.js';
import { metadataRoutes } from './routes/metadata.js';
import { repositoryRoutes } from './routes/repositories.js';
import { rightsRoutes } from './routes/rights.js';
import { searchRoutes } from './routes/searches.js';
import { storageRoutes } from './routes/storage.js';
import { taskRoutes } from './routes/tasks.js';
import { signOutRoute, tokenRoutes } from './routes/tokens.js';
import { v1ImportRoute } from './routes/v1-import.js';
import { versionRoutes } from './routes/versions.js';
import { BASE_PATH, REPOSITORY, type LaserficheSettings } from './settings.js';
import { Storage } from './storage.js';
import type { LaserficheStore } from './store.js';
import { Tasks } from './tasks.js';
import { answerDeviantly } from './wire/deviant-replies.js';
import { problemReply } from './wire/problems.js';

// Where the vendor's documents are silent, this server chooses as follows. A real one may differ.
// - Paging: `$top` over 150 is 400 on v2. A page that reaches `$top` has no next link.
// - Order: By id, unless `$orderby` names a key that the vendor's folder browser sends. A row without the property
//   sorts first, and text without regard to case.
// - Search rows: `fullPath` and `folderPath` are null, even with `$select`.
// - Search syntax: Only `\"` is an escape. `LookIn` alone finds nothing. `=""` finds assigned blanks only. One value
//   must meet all the bounds of a clause. Slash dates are month first, and times are UTC. An unknown field or template
//   is an error. A document with any text is `Indexed`. Search hints change nothing.
// - Sign-in: Errors 9010, 9011 and 9030 all have status 401. The password grant gives no refresh token.
// - Writes: A name clash on import is 409. `values: []` clears a field. `PUT Template` drops all the old template's
//   values. v1 always stores an import as the electronic file.
// - Versions: Outside a check-out each write makes a version, and a chunked update with metadata makes two. An undo
//   restores the earlier state.
// - Screens: `guest`'s session is read-only, and others have every right but an entry's `deniedRights`, which writes
//   do not check. A dynamic field has no choices until its parents have values. A context hit has 40 characters on
//   each side.

const ROUTES: Route[] = [
  ...entryRoutes,
  ...metadataRoutes,
  ...definitionRoutes,
  ...searchRoutes,
  ...taskRoutes,
  ...importRoutes,
  ...downloadRoutes,
  ...versionRoutes,
  ...rightsRoutes,
  dynamicFieldsRoute,
  v1ImportRoute,
  signOutRoute,
];

const openRouter = new Router([...tokenRoutes, ...authorizeRoutes, ...repositoryRoutes, ...storageRoutes]);
const repositoryRouter = new Router((['v1', 'v2'] as const).flatMap(routesOf));

export class LaserficheApp implements App {
  readonly services: Services;
  private readonly cloudLimits = new CloudLimits();

  constructor(store: LaserficheStore, settings: LaserficheSettings, faults: Faults) {
    this.services = {
      store,
      settings,
      faults,
      sessions: new Sessions(settings),
      codeFlow: new CodeFlow(),
      servicePrincipal: new ServicePrincipal(),
      tasks: new Tasks(settings, faults),
      storage: new Storage(settings),
    };
  }

  handle(request: Request): Promise<Reply> {
    return answerDeviantly(request, this.services.settings.deviations, (seen) => this.route(seen));
  }

  errorReply(error: HttpError, path: string): Reply {
    return problemReply(error, path, this.services.settings.deviations);
  }

  private async route(request: Request): Promise<Reply> {
    const { services } = this;
    const segments = segmentsOf(request.url);
    const open = openRouter.find(request.method, segments);
    const found = open ? undefined : repositoryRouter.find(request.method, segments);
    const repository = (open ?? found)?.params.repository;
    if (repository !== undefined && !sameName(repository, REPOSITORY)) {
      fail(404, `There is no repository "${repository}".`, ErrorCode.unknownRepository);
    }
    if (open && this.offers(open.route)) return open.route.handle({ ...services, request, params: open.params });
    if (!found || !this.offers(found.route)) fail(404, `There is no route ${request.method} ${request.url.pathname}.`);

    const { route, params } = found;
    const session = services.sessions.authenticate(request.headers.authorization);
    if (services.faults.cloudLimits) this.cloudLimits.admit(route.transfer ?? false);
    if (services.settings.hosting === 'cloud') services.tasks.keepSearchesOpen(session);
    authorize(session, route.api, route.scope ?? (['GET', 'HEAD'].includes(request.method) ? 'Read' : 'Write'));
    const timeoutStatus = timeoutStatusOf(request, services.settings);
    if (timeoutStatus) fail(timeoutStatus, 'The operation timed out.');
    const reply = await route.handle({ ...services, request, params, session, api: route.api });
    return { ...reply, exactNumbers: route.api === 'v1' };
  }

  private offers({ only }: Pick<OpenRoute, 'only'>): boolean {
    const { hosting } = this.services.settings;
    return !only || !hosting || only === hosting;
  }
}

function routesOf(api: Api): (Route & { on: string; api: Api })[] {
  const prefix = `${BASE_PATH.slice(1)}/${api}/Repositories/{repository}/`;
  return ROUTES.flatMap((route) => (route[api] ? [{ ...route, api, on: route[api].replace(' ', ` ${prefix}`) }] : []));
}

function timeoutStatusOf({ url }: Request, { deviations }: LaserficheSettings): number | undefined {
  if (/\/SimpleSearches$/i.test(url.pathname)) return deviations.simpleSearchTimesOut;
  return /\/Export$/i.test(url.pathname) ? deviations.exportTimesOut : undefined;
}

function authorize({ account, scopes }: Session, api: Api, scope: 'Read' | 'Write' | 'None'): void {
  const checksScope = scope !== 'None' && (api === 'v2' || scopes.length > 0);
  if (checksScope && !scopes.includes(`repository.${scope}`)) fail(403, `The token lacks scope repository.${scope}.`);
  if (scope === 'Write' && account.limited) fail(403, 'Access denied.', ErrorCode.accessDenied);
}
