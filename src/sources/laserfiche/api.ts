import { z } from 'zod';
import { hasCode } from '../../model/errors.js';
import { joinId } from '../../model/ids.js';
import { isRecord } from '../../model/json.js';
import type { Capability } from '../../model/source.js';
import { detach, queryString, splitUrl, type BaseUrl, type Call, type Principal, type Query } from '../http/call.js';
import type { Reply } from '../http/exchange.js';
import { confirmWrite, isSuccess, oddReply, readJson } from '../http/failures.js';
import type { Shape } from '../http/shapes.js';
import type { Upstream } from '../http/upstream.js';
import type { Dialect } from './dialects.js';
import { refusalOf } from './errors.js';
import { NextLinks } from './links.js';
import type { LaserficheConfig } from './settings.js';
import type { Collection } from './wire.js';

/** Of tags, links, fields, pages or definitions. */
const MOST_ITEMS = 100_000;

/** What does not change from caller to caller. */
export interface Server {
  id: string;
  config: LaserficheConfig;
  capabilities: readonly Capability[];
  dialect: Dialect;
  isV1: boolean;
  /** Up to and with the repository's segment. */
  repository: BaseUrl;
  upstream: Upstream;
}

export interface TokenSource {
  get(): string | Promise<string>;
  /** Present when the gateway itself can get another. */
  drop?(token: string): void;
}

export interface Request extends Partial<Omit<Call, 'origin' | 'path'>> {
  /** Below the repository, or a next link. */
  route: string | URL;
  query?: Query;
  json?: unknown;
}

/** One repository's routes, called as one caller. */
export class Api {
  constructor(
    readonly server: Server,
    readonly principal: Principal,
    readonly tokens: TokenSource,
  ) {}

  idOf(localId: number | string): string {
    return joinId(this.server.id, localId);
  }

  detached(): Api {
    return new Api(this.server, detach(this.principal), this.tokens);
  }

  /** Resolves to a successful reply, or to one that `isAnswer` accepts. */
  async send(request: Request, isAnswer: (reply: Reply) => boolean = isSuccess): Promise<Reply> {
    let token = await this.tokens.get();
    let reply = await this.sendWith(token, request);
    // A 401 comes before any work, so even a write can go again.
    if (reply.status === 401 && this.tokens.drop) {
      this.tokens.drop(token);
      token = await this.tokens.get();
      reply = await this.sendWith(token, request);
    }
    // Some v1 builds want a JSON body on every DELETE, although the routes declare none.
    if (reply.status === 415 && request.method === 'DELETE' && !request.json) {
      reply = await this.sendWith(token, { ...request, json: {} });
    }
    if (isAnswer(reply)) return reply;
    throw refusalOf(this.server.id, request.purpose ?? 'read', reply, [token]);
  }

  async json<T>(request: Request, shape: Shape<T>): Promise<T> {
    return readJson(this.server.id, request.purpose ?? 'read', await this.send(request), shape);
  }

  /** Null when there is no such thing. */
  async find<T>(request: Request, shape: z.ZodType<T>): Promise<T | null> {
    try {
      return await this.json(request, shape);
    } catch (error) {
      if (hasCode(error, 'NOT_FOUND')) return null;
      throw error;
    }
  }

  async write(method: string, route: string, json?: unknown): Promise<void> {
    confirmWrite(this.server.id, await this.send({ purpose: 'write', method, route, json }));
  }

  /** Every item of a collection, through its next links. */
  async list<Item>(request: Request, shape: z.ZodType<Collection<Item>>): Promise<Item[]> {
    const { id, upstream } = this.server;
    const { maxReplyBytes } = upstream.runtime.limits;
    const { purpose = 'read' } = request;
    const links = new NextLinks(this.server);
    const pages: Item[][] = [];
    let [bytes, count] = [0, 0];
    // Items are counted before their shape is checked, which is the slow part.
    const counted = z.preprocess((json) => {
      count += isRecord(json) && Array.isArray(json.value) ? json.value.length : 0;
      if (count > MOST_ITEMS) throw oddReply(id, `a list of more than ${MOST_ITEMS} items`);
      return json;
    }, shape);
    for (let next: Request | undefined = request; next;) {
      const reply = await this.send(next);
      bytes += reply.text.length;
      if (bytes > maxReplyBytes) {
        throw oddReply(id, `a list of more than ${maxReplyBytes} bytes (limits.maxReplyBytes)`);
      }
      const page: Collection<Item> = readJson(id, purpose, reply, counted);
      pages.push(page.value);
      const link = links.after(page);
      next = link && { purpose, route: link };
    }
    return pages.flat();
  }

  private sendWith(token: string, { route, query, json, ...call }: Request): Promise<Reply> {
    const { origin, path } = this.server.repository;
    const headers: Record<string, string> = {
      accept: call.isDownload ? '*/*' : 'application/json',
      authorization: `Bearer ${token}`,
      ...call.headers,
    };
    if (json !== undefined) headers['content-type'] = 'application/json';
    return this.server.upstream.send(this.principal, {
      purpose: 'read',
      method: 'GET',
      isLong: call.cost !== undefined || call.isDownload === true || typeof call.body === 'object',
      ...call,
      origin,
      path: typeof route === 'string' ? `${path}/${route}${queryString(query)}` : splitUrl(route).path,
      headers,
      body: json === undefined ? call.body : JSON.stringify(json),
    });
  }
}
