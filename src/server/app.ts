import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import cors from '@fastify/cors';
import { SpanStatusCode } from '@opentelemetry/api';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { GatewayError } from '../model/errors.js';
import { traceRequest } from '../sources/http/tracing.js';
import { encoded, encodedAnswer } from './compression.js';
import { httpErrorHandler } from './errors.js';
import { addExplorerAssets } from './explorer-assets.js';
import { addFilesRoute } from './files-route.js';
import type { Dependencies } from './dependencies.js';
import { RequestState } from './request-state.js';
import type { Handler } from './step.js';

const REQUEST_ID = /^[\w.:-]{1,100}$/;
const LONGEST_LOGGED_NAME = 100;
/** As nginx logs a request that its client gave up on. */
const CLIENT_LEFT = 499;
const EXPOSED_HEADERS = [
  'x-request-id',
  'content-disposition',
  'retry-after',
  'idempotent-replayed',
  'accept-ranges',
  'content-range',
  'etag',
];
/** An answer that the socket's buffers cannot take stays in memory for as long as its caller does not read. */
const LONG_ANSWER = 2 ** 18;
const UNREAD_MS = 60_000;
/** Probes and scrapes would drown the rest. */
const TRACED_ROUTES = /^\/(graphql|files)/;

/** The routes, and what they all share: a request's id, CORS, the form of an error, and the log line. */
export async function createApp(answer: Handler, dependencies: Dependencies): Promise<FastifyInstance> {
  const { config, log, metrics, inProgress } = dependencies;
  const { corsOrigins, trustProxy, explorer } = config.server;
  const app = Fastify({ trustProxy, genReqId: requestIdOf });

  app.decorateRequest('state');
  app.addHook('onRequest', (request, reply, done) => {
    const start = performance.now();
    const state = (request.state = new RequestState(request, dependencies.credentials));
    const forget = inProgress.add(state);
    const { url: route = '' } = request.routeOptions;
    if (TRACED_ROUTES.test(route)) {
      state.span = traceRequest(state, `${request.method} ${route}`, request.headers.traceparent);
    }
    void reply.header('x-request-id', request.id);
    reply.raw.once('close', () => {
      finish(request, reply, performance.now() - start, dependencies);
      if (state.work) void state.work.then(forget, forget);
      else forget();
    });
    done();
  });
  if (corsOrigins.length > 0) {
    // With no list of allowed headers, the preflight allows those asked for: X-Auth-* has no fixed names.
    const origin = corsOrigins.includes('*') ? '*' : corsOrigins;
    await app.register(cors, { origin, exposedHeaders: EXPOSED_HEADERS, maxAge: 600 });
  }

  // The pipeline reads bodies itself.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(['application/json', 'multipart/form-data', 'text/plain'], (_request, _body, done) =>
    done(null),
  );
  app.setErrorHandler(httpErrorHandler(log));
  app.setNotFoundHandler(() => {
    throw new GatewayError('NOT_FOUND', 'There is no such route. The API is at /graphql.');
  });
  app.get('/healthz', () => ({ status: 'ok' }));
  app.get('/readyz', (_request, reply) =>
    dependencies.isReady ? { status: 'ready' } : reply.code(503).send({ status: 'draining' }),
  );
  app.get('/metrics', async (_request, reply) => {
    const { contentType, text } = await metrics.scrape();
    return reply.type(contentType).send(await encoded(reply, text));
  });
  app.route({
    method: ['GET', 'POST'],
    url: '/graphql',
    async handler(request, reply) {
      const { state } = request;
      // Credentials travel in headers that caches do not know to be private.
      void reply.header('cache-control', 'no-store');
      const exchange = { request, reply, state };
      const work = answer(exchange).then((answered) => encodedAnswer(exchange, answered, dependencies));
      state.work = work;
      // The connection keeps its last request, which is not to keep its answer.
      const { status, headers, body } = await work.finally(() => (state.work = undefined));
      if (body.length > LONG_ANSWER) reply.raw.setTimeout(UNREAD_MS, () => reply.raw.destroy());
      void reply.code(status).headers(headers);
      return body;
    },
  });
  addFilesRoute(app, dependencies);
  if (explorer) {
    addExplorerAssets(app);
    app.get('/', (_request, reply) => reply.redirect('graphql'));
  }
  return app;
}

function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && REQUEST_ID.test(given) ? given : randomUUID();
}

/** The one log line, and the span. They have the route and not the address, which can hold a link or a query. */
function finish(
  { state, method, routeOptions }: FastifyRequest,
  reply: FastifyReply,
  milliseconds: number,
  { log, metrics }: Dependencies,
): void {
  const status = reply.raw.writableFinished ? reply.statusCode : CLIENT_LEFT;
  if (status === CLIENT_LEFT || state.errors) state.leave();
  const route = routeOptions.url ?? 'other';
  const errors = state.errors && [...new Set(state.errors.map(({ extensions }) => String(extensions?.code)))];
  metrics.answered(route, status, milliseconds / 1000, errors ?? []);
  const operation = state.operationName?.slice(0, LONGEST_LOGGED_NAME);
  if (state.span?.isRecording()) {
    state.span.setAttributes({
      'http.request.method': method,
      'http.route': route,
      'http.response.status_code': status,
      'graphql.operation.name': operation,
      'ecm.request_id': state.requestId,
      'ecm.error_codes': errors,
    });
    if (status >= 500 || errors) state.span.setStatus({ code: SpanStatusCode.ERROR });
    state.span.end();
  }
  log.info(
    {
      requestId: state.requestId,
      method,
      route,
      operation,
      status,
      milliseconds: Math.round(milliseconds),
      upstreamCalls: state.calls.length,
      errors,
    },
    'request',
  );
}
