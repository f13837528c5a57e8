import type { FastifyRequest } from 'fastify';
import type { GraphQLFormattedError } from 'graphql';
import { Cancellation } from '../model/cancellation.js';
import type { Caller, CallRecord, Credential } from '../model/caller.js';
import { GatewayError } from '../model/errors.js';
import type { Credentials } from './credentials.js';
import type { Uploads } from './uploads.js';

declare module 'fastify' {
  interface FastifyRequest {
    state: RequestState;
  }
}

/** One HTTP request: its caller as the sources see it, and what its log line will say. */
export class RequestState implements Caller {
  readonly requestId: string;
  readonly address: string;
  readonly cancellation = new Cancellation();
  readonly calls: CallRecord[] = [];
  readonly credentialFor: (sourceId: string) => Credential;
  readonly wantsCalls: boolean;

  uploads?: Uploads;
  operationName?: string | null;
  errors?: readonly GraphQLFormattedError[];
  /** A write goes on when its caller leaves, rather than stop between two steps. */
  mustFinish = false;

  constructor(request: FastifyRequest, credentials: Credentials) {
    this.requestId = request.id;
    this.address = request.ip;
    this.credentialFor = (sourceId) => credentials.from(request.headers, sourceId);
    this.wantsCalls = request.headers['x-upstream-calls'] === 'true';
  }

  /** Cancels the reads that nobody is waiting for any more. */
  leave(): void {
    if (!this.mustFinish) {
      this.cancellation.cancel(new GatewayError('SOURCE_UNAVAILABLE', 'The caller stopped waiting.'));
    }
  }
}
