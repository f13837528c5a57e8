import { splitUrl, type BaseUrl, type Call } from '../http/call.js';
import type { Reply } from '../http/exchange.js';
import { NeverSent, oddReply } from '../http/failures.js';
import type { Api, Server } from './api.js';
import type { Collection } from './wire.js';

// Behind a proxy, Laserfiche writes its links with the scheme, host and path under which the proxy calls it.

const API_PATH = /\/v[12]\/Repositories\//i;
const MOST_EMPTY_PAGES = 50;

/** The link as it reads under the configured url. Undefined when its path is none of the API's. */
function onConfiguredUrl(link: URL, { config, repository }: Server): URL | undefined {
  const root = new URL(config.url).pathname.replace(/\/$/, '');
  const start = link.pathname.search(API_PATH);
  if (start >= 0) return new URL(repository.origin + root + link.pathname.slice(start) + link.search);
  const isBelowRoot = root !== '' && link.pathname.toLowerCase().startsWith(`${root.toLowerCase()}/`);
  return isBelowRoot ? new URL(repository.origin + link.pathname + link.search) : undefined;
}

/** The next links of one collection. None leads away from the server that the token is for, or on without end. */
export class NextLinks {
  private readonly followed = new Set<string>();
  private emptyPages = 0;

  constructor(private readonly server: Server) {}

  after(page: Collection<unknown>): URL | undefined {
    const text = page['@odata.nextLink'];
    if (!text) return undefined;
    const { id, repository } = this.server;
    const base = `${repository.origin}${repository.path}/`;
    const given = URL.canParse(text, base) ? new URL(text, base) : undefined;
    const link = given && (onConfiguredUrl(given, this.server) ?? given);
    if (link?.origin !== repository.origin) throw oddReply(id, `a next link that leads away from ${repository.origin}`);

    this.emptyPages = page.value.length === 0 ? this.emptyPages + 1 : 0;
    if (this.followed.has(link.href) || this.emptyPages > MOST_EMPTY_PAGES) {
      throw oddReply(id, 'next links that never end');
    }
    this.followed.add(link.href);
    return link;
  }
}

/** Calls a link that is signed already. It gets the token only by answering 401 from the source's own origin. */
export async function sendToLink(
  api: Api,
  link: string,
  call: Omit<Call, 'origin' | 'path' | 'headers'>,
): Promise<Reply> {
  const { upstream, repository } = api.server;
  const sendTo = async (target: BaseUrl): Promise<Reply> => {
    const send = (headers: Call['headers']): Promise<Reply> =>
      upstream.send(api.principal, { ...call, ...target, headers, cost: 'none' });
    const reply = await send({});
    const wantsToken = reply.status === 401 && target.origin === repository.origin;
    return wantsToken ? send({ authorization: `Bearer ${await api.tokens.get()}` }) : reply;
  };

  const given = new URL(link);
  const rebased = splitUrl(onConfiguredUrl(given, api.server) ?? repository.origin + given.pathname + given.search);
  const lostItsTls =
    repository.origin.startsWith('https:') &&
    given.protocol === 'http:' &&
    given.hostname === new URL(repository.origin).hostname;
  const isOfTheApi = api.server.config.hosting !== 'cloud' && onConfiguredUrl(given, api.server) !== undefined;
  if (given.origin === repository.origin) return sendTo(splitUrl(given));
  if (lostItsTls || isOfTheApi) return sendTo(rebased);

  // Another host is either storage or an inner name of this server, which is out of reach or wants the token.
  let outcome: Reply | NeverSent;
  try {
    outcome = await sendTo(splitUrl(given));
    if (![401, 502, 503, 504].includes(outcome.status)) return outcome;
  } catch (error) {
    if (!(error instanceof NeverSent)) throw error;
    outcome = error;
  }
  const reply = await sendTo(rebased);
  if (reply.status < 300) return reply;
  if (outcome instanceof NeverSent) throw outcome;
  return outcome;
}
