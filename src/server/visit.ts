import { setMaxListeners } from 'node:events';
import type { FastifyRequest } from 'fastify';
import type { GraphQLError } from 'graphql';
import type { Caller, CallRecord, Credential } from '../model/caller.js';
import { GatewayError } from '../model/errors.js';
import type { Credentials } from './credentials.js';

declare module 'fastify' {
  interface FastifyRequest {
    visit: Visit;
  }
}

/** One HTTP request: its caller as the sources see it, and what its log line will say. */
export class Visit implements Caller {
  readonly requestId: string;
  readonly address: string;
  readonly signal: AbortSignal;
  readonly calls: CallRecord[] = [];
  readonly credentialFor: (sourceId: string) => Credential;
  readonly wantsCalls: boolean;

  operationName?: string | null;
  errors?: readonly GraphQLError[];
  /** A write goes on when its caller leaves, rather than stop between two steps. */
  mustFinish = false;

  private readonly controller = new AbortController();

  constructor(request: FastifyRequest, credentials: Credentials) {
    this.requestId = request.id;
    this.address = request.ip;
    this.signal = this.controller.signal;
    this.credentialFor = (sourceId) => credentials.from(request.headers, sourceId);
    this.wantsCalls = request.headers['x-upstream-calls'] === 'true';
    setMaxListeners(0, this.signal);
  }

  /** Cancels the reads that nobody is waiting for any more. */
  leave(): void {
    if (!this.mustFinish) this.controller.abort(new GatewayError('SOURCE_UNAVAILABLE', 'The caller stopped waiting.'));
  }
}
