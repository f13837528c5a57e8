import type { FastifyRequest } from 'fastify';
import type { Context } from '../../graphql/context.js';
import { ResultMeter } from '../../graphql/result-meter.js';
import { badInput } from '../../model/errors.js';
import { sourceIdOf } from '../../model/ids.js';
import { Lookups } from '../../query/lookups.js';
import type { Dependencies } from '../dependencies.js';
import { publicUrlFinder } from '../public-url.js';
import type { RequestState } from '../request-state.js';
import { longLiteralsIn } from './long-numbers.js';

export type ServerContext = Context & { state: RequestState };

export function contextMaker({
  config,
  sources,
  services,
  links,
}: Dependencies): (request: FastifyRequest) => ServerContext {
  const publicUrlOf = publicUrlFinder(config.server);
  return (request) => {
    const { state } = request;
    const result = new ResultMeter(config.limits);
    return {
      state,
      services,
      lookups: new Lookups(sources, state),
      lookedAt: new Map(),
      result,
      reportError: (error, info) => result.report(error, info),
      expressionMs: 0,
      wasNumber: (text) =>
        state.longNumbers.has(text) || (!!state.document && longLiteralsIn(state.document).has(text)),
      receive: (upload) => state.uploads?.receive(upload) ?? Promise.reject(badInput('The request has no files.')),
      async linkTo(file, { isInline } = {}) {
        const path = await links.seal({ file, isInline, credential: state.credentialFor(sourceIdOf(file.id)) });
        return `${publicUrlOf(request)}/files/${path}`;
      },
    };
  };
}
