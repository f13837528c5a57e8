import { stringify } from 'lossless-json';
import type { z } from 'zod';
import type { Credential } from '../../model/caller.js';
import { GatewayError, hasCode } from '../../model/errors.js';
import { isRecord } from '../../model/json.js';
import type { Call, Principal } from '../http/call.js';
import type { Reply } from '../http/exchange.js';
import { confirmWrite, isSuccess, jsonIn, readJson } from '../http/failures.js';
import { refusalOf } from './errors.js';
import type { Logins } from './logins.js';
import { pathOf, type RouteName, type RouteValues } from './routes.js';
import type { Server } from './server.js';

export interface Request extends Partial<Omit<Call, 'origin' | 'path'>> {
  route: RouteName;
  values?: RouteValues;
  /** May hold `LosslessNumber`s. */
  json?: unknown;
}

/** One Jamio area's routes, called as one caller. */
export class Api {
  constructor(
    readonly server: Server,
    readonly principal: Principal,
    private readonly credential: Credential,
    private readonly logins: Logins,
  ) {}

  /** Resolves to a successful reply. */
  send({ route, values, json, purpose = 'read', ...call }: Request): Promise<Reply> {
    const { id, config, root, upstream } = this.server;
    const send = async (login: Record<string, string>, secret: string): Promise<Reply> => {
      const reply = await upstream.send(this.principal, {
        method: 'GET',
        ...call,
        purpose,
        origin: root.origin,
        path: `${root.path}/${pathOf(config, route, values)}`,
        headers: {
          // Without this the server may answer in XML.
          accept: call.isDownload ? '*/*' : 'application/json',
          'content-type': 'application/json',
          ...call.headers,
          ...login,
        },
        body: json === undefined ? call.body : stringify(json),
      });
      if (isSuccess(reply)) return reply;
      throw refusalOf(id, purpose, reply, [secret]);
    };
    return this.logins.authenticate(this.principal, this.credential, { isWrite: purpose === 'write', send });
  }

  /** The route is one that the vendor documents. To be refused its list is still to have been let in. */
  async checkCredential(): Promise<void> {
    if (this.logins.wasAcceptedLately(this.principal, this.credential)) return;
    try {
      await this.send({ method: 'POST', route: 'identityCatalog', json: { PageSize: 1 } });
    } catch (error) {
      if (!hasCode(error, 'FORBIDDEN', 'NOT_FOUND', 'BAD_USER_INPUT', 'SOURCE_ERROR')) throw error;
    }
  }

  async json<T>(request: Request, shape: z.ZodType<T>): Promise<T> {
    return readJson(this.server.id, request.purpose ?? 'read', await this.send(request), shape);
  }

  /** Some operations give a boolean, and say no by that alone. */
  async write(request: Request): Promise<Reply> {
    const { id: source } = this.server;
    const reply = await this.send({ ...request, purpose: 'write' });
    confirmWrite(source, reply);
    if (responseValueOf(reply) !== false) return reply;
    const message = `Source "${source}" declined the change, and gave no reason. The record may be locked, frozen or gone.`;
    throw new GatewayError('CONFLICT', message, { source, upstream: { status: reply.status } });
  }
}

/** A reply's single value, wrapped or not. */
export function responseValueOf(reply: Reply): unknown {
  const json = jsonIn(reply);
  return isRecord(json) ? json.ResponseValue : json;
}
