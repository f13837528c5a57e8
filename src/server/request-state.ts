import type { Span } from '@opentelemetry/api';
import type { FastifyRequest } from 'fastify';
import type { DocumentNode, GraphQLFormattedError } from 'graphql';
import { Cancellation } from '../model/cancellation.js';
import type { Caller, CallRecord, Credential } from '../model/caller.js';
import { GatewayError } from '../model/errors.js';
import type { Credentials } from './credentials.js';
import type { Uploads } from './reading/uploads.js';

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
  /** The numbers in the variables that a double would round, which have become strings. */
  readonly longNumbers = new Set<string>();
  readonly onWrite = (): void => void (this.mayHaveWritten = true);

  uploads?: Uploads;
  document?: DocumentNode;
  operationName?: string | null;
  errors?: readonly GraphQLFormattedError[];
  /** A write goes on when its caller leaves, rather than stop between two steps. */
  mustFinish = false;
  mayHaveWritten = false;
  span?: Span;
  /** The pipeline's work on it, which can outlast the connection. */
  work?: Promise<unknown>;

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

  /** Stops a write too, which then undoes what it can. */
  cutOff(): void {
    this.cancellation.cancel(new GatewayError('SOURCE_UNAVAILABLE', 'The gateway is shutting down.'));
  }
}
