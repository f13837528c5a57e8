import type { FastifyReply, FastifyRequest } from 'fastify';
import type { RequestState } from './request-state.js';

/** One request to /graphql on its way through the pipeline. */
export interface Exchange {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly state: RequestState;
  /** The query, variables and operation name as they were sent, once they are read. Apollo checks their form. */
  asked?: unknown;
  /** The parameters of a GET, as Apollo is to see them. */
  search?: string;
}

export interface Answer {
  status: number;
  headers: Record<string, string>;
  body: string;
}

export type Handler = (exchange: Exchange) => Promise<Answer>;

/** Either answers, or leaves that to `next`. Throwing refuses the request, with the status that the error's code has. */
export type Step = (exchange: Exchange, next: Handler) => Promise<Answer>;
