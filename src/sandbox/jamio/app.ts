import { sameName } from '../common/ordering.js';
import { fail, type App, type HttpError, type Reply, type Request } from '../http/messages.js';
import { Router, segmentsOf } from '../http/router.js';
import { Selections } from './catalogs/selections.js';
import type { Route, Services } from './context.js';
import { errorReply } from './errors.js';
import { attachmentRoutes } from './routes/attachments.js';
import { catalogRoutes } from './routes/catalogs.js';
import { dataRoutes } from './routes/data.js';
import { eventRoutes } from './routes/events.js';
import { resourceRoutes } from './routes/resources.js';
import { logIn, sessionRoutes } from './routes/sessions.js';
import { BASE_PATH, REPOSITORY_ID } from './settings.js';

// Where the vendor's documents are silent, this server chooses as follows. A real one may differ.
// - Routes: Creating, replacing and deleting Data, the Data and Notification catalogs, uploads to Data, downloads,
//   `GET Identity/{id}` and `GET Session/current` follow the pattern of documented routes.
// - Errors: Every status, and every code but `ERR_ValidationFailed`, is ours.
// - Catalogs: Text tests ignore case, and a negated test includes blanks. Blanks sort first. A page has at most 500
//   rows, unless `PageSize` is -1. An empty filter group is refused. Row dates have no zone or fraction.
// - Writes: PUT replaces the whole record. `$type` must be an object's first key. Numbers must be JSON numbers. The
//   `$type` texts of lists and of references with their own `Fields` are ours.

const router = new Router<Route>([
  ...sessionRoutes,
  ...catalogRoutes,
  ...dataRoutes,
  ...attachmentRoutes,
  ...resourceRoutes,
  ...eventRoutes,
]);

export class JamioApp implements App {
  private readonly selections = new Selections();

  constructor(private readonly services: Services) {}

  handle(request: Request): Reply {
    const segments = routeSegments(request.url);
    if (request.method === 'POST' && sameName(segments.join('/'), 'Session')) return logIn(this.services, request);

    const { route, params } = router.find(request.method, segments) ?? fail(404, 'There is no such route');
    const session = this.services.sessions.authenticate(request.headers);
    if (route.writes && session.account.limited) fail(403, `${session.account.username} may only read`);
    const context = { ...this.services, selections: this.selections, request, params, session };
    return { ...route.handle(context), exactNumbers: true };
  }

  errorReply(error: HttpError): Reply {
    return errorReply(error);
  }
}

/** The path without the API's root and the optional repository id. The system user's repository is 0. */
function routeSegments(url: URL): string[] {
  const [root = '', ...segments] = segmentsOf(url);
  if (!sameName(`/${root}`, BASE_PATH)) fail(404, 'There is no such route');
  const [first = '', ...rest] = segments;
  if (first === '0' && rest[0] === 'Identity') return rest;
  if (!/^[0-9A-F]{32}$/i.test(first)) return segments;
  return sameName(first, REPOSITORY_ID) ? rest : fail(404, `There is no repository ${first}`);
}
