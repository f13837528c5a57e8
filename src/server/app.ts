import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { ApolloServer } from '@apollo/server';
import cors from '@fastify/cors';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { GatewayError } from '../model/errors.js';
import type { ServerContext } from './apollo.js';
import { httpErrorHandler } from './errors.js';
import { addExplorerAssets } from './explorer.js';
import { addFilesRoute } from './files-route.js';
import { addGraphqlRoute } from './graphql-route.js';
import type { Dependencies } from './dependencies.js';
import { RequestState } from './request-state.js';

const REQUEST_ID = /^[\w.:-]{1,100}$/;
const LONGEST_LOGGED_NAME = 100;
/** As nginx logs a request that its client gave up on. */
const CLIENT_LEFT = 499;

export async function createApp(
  apollo: ApolloServer<ServerContext>,
  dependencies: Dependencies,
): Promise<FastifyInstance> {
  const { config, log, metrics } = dependencies;
  const { corsOrigins, trustProxy, explorer } = config.server;
  const app = Fastify({ bodyLimit: config.limits.maxBodyBytes, trustProxy, genReqId: requestIdOf });

  app.decorateRequest('state');
  app.addHook('onRequest', (request, reply, done) => {
    const start = performance.now();
    request.state = new RequestState(request, dependencies.credentials);
    void reply.header('x-request-id', request.id);
    reply.raw.once('close', () => finish(request, reply, performance.now() - start, dependencies));
    done();
  });
  if (corsOrigins.length > 0) {
    // With no list of allowed headers, the preflight allows those asked for: X-Auth-* has no fixed names.
    const origin = corsOrigins.includes('*') ? '*' : corsOrigins;
    await app.register(cors, { origin, exposedHeaders: ['x-request-id', 'content-disposition'], maxAge: 600 });
  }

  app.setErrorHandler(httpErrorHandler(log, config.limits.maxBodyBytes));
  app.setNotFoundHandler(() => {
    throw new GatewayError('NOT_FOUND', 'There is no such route. The API is at /graphql.');
  });
  app.get('/healthz', () => ({ status: 'ok' }));
  app.get('/metrics', async (_request, reply) => {
    const { contentType, text } = await metrics.scrape();
    return reply.type(contentType).send(text);
  });
  addGraphqlRoute(app, apollo, dependencies);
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

/** The one log line. It has the route and not the address, which can hold a download link or a query. */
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
  log.info(
    {
      requestId: state.requestId,
      method,
      route,
      operation: state.operationName?.slice(0, LONGEST_LOGGED_NAME),
      status,
      milliseconds: Math.round(milliseconds),
      upstreamCalls: state.calls.length,
      errors,
    },
    'request',
  );
}
