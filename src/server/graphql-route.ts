import type { IncomingMessage } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import type { ApolloServer } from '@apollo/server';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { badInput } from '../model/errors.js';
import { sourceIdOf } from '../model/ids.js';
import { isRecord, parseJson } from '../model/json.js';
import { Lookups } from '../query/lookups.js';
import type { ServerContext } from './apollo.js';
import { sendExplorer, wantsExplorer } from './explorer.js';
import type { Dependencies } from './dependencies.js';
import { QueryLimits } from './query-limits.js';
import { Uploads } from './uploads.js';

/** A browser reads no answer until it has sent its whole request, so the rest of a refused one is taken and dropped. */
const DISCARD_MS = 30_000;

export function addGraphqlRoute(
  app: FastifyInstance,
  apollo: ApolloServer<ServerContext>,
  dependencies: Dependencies,
): void {
  const { config, sources, services, links } = dependencies;
  const limits = new QueryLimits(config.limits);

  const contextOf = (request: FastifyRequest): ServerContext => {
    const { state } = request;
    return {
      state,
      services,
      lookups: new Lookups(sources, state),
      lookedAt: new Map(),
      expressionMs: 0,
      receive: (upload) => state.uploads?.receive(upload) ?? Promise.reject(badInput('The request has no files.')),
      async linkTo(file) {
        const token = await links.seal({ file, credential: state.credentialFor(sourceIdOf(file.id)) });
        return `${config.server.publicUrl ?? `${request.protocol}://${request.host}`}/files/${token}`;
      },
    };
  };
  const handler = fastifyApolloHandler(apollo, { context: (request) => Promise.resolve(contextOf(request)) });

  const run = async (request: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    const asked = request.method === 'GET' ? fromQueryString(request) : request.body;
    if (isRecord(asked)) limits.check(asked.query, asked.variables);
    // Credentials travel in headers that caches do not know to be private.
    void reply.header('cache-control', 'no-store');
    return handler.call(app, request, reply);
  };

  const runWithUploads = async (request: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    try {
      const uploads = await Uploads.begin(request.raw, reply.raw, config.limits);
      request.state.uploads = uploads;
      request.body = uploads.operations;
      return await run(request, reply).finally(() => uploads.dispose());
    } finally {
      discardRest(request.raw);
    }
  };

  app.addContentTypeParser('multipart/form-data', (_request, _payload, done) => done(null));
  app.addContentTypeParser('application/json', { parseAs: 'string' }, (_request, body, done) => {
    try {
      done(null, parseJson(body as string));
    } catch {
      done(Object.assign(new Error('The body is not valid JSON.'), { statusCode: 400 }));
    }
  });
  app.route({
    method: ['GET', 'POST'],
    url: '/graphql',
    handler(request, reply) {
      if (config.server.explorer && wantsExplorer(request)) return sendExplorer(reply, dependencies.explorerHeaders);
      const isMultipart =
        request.method === 'POST' && /^multipart\/form-data/i.test(request.headers['content-type'] ?? '');
      return dependencies.track(isMultipart ? runWithUploads(request, reply) : run(request, reply));
    },
  });
}

function fromQueryString(request: FastifyRequest): object {
  const search = new URL(request.url, 'http://gateway').searchParams;
  const [query, text] = [search.get('query'), search.get('variables') ?? 'null'];
  try {
    const variables = parseJson(text);
    if (isDeepStrictEqual(variables, JSON.parse(text))) return { query, variables };
  } catch {
    // Apollo reports variables that are not JSON.
    return { query };
  }
  throw badInput('A number in `variables` has more digits than a GET keeps. Send it as a string.');
}

function discardRest(request: IncomingMessage): void {
  request.unpipe();
  request.resume();
  if (request.complete || request.destroyed) return;
  const timer = setTimeout(() => request.socket.destroy(), DISCARD_MS).unref();
  request.once('end', () => clearTimeout(timer)).once('close', () => clearTimeout(timer));
}
