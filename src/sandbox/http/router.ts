import { fail } from './messages.js';

/** A route's `on` is a method and a path whose `{name}` segments are parameters: `GET Entries/{id}`. */
export interface Routable {
  on: string;
}

export type Params = Record<string, string>;

export function segmentsOf(url: URL): string[] {
  try {
    return url.pathname.slice(1).split('/').map(decodeURIComponent);
  } catch {
    return fail(400, 'The path is not correctly percent-encoded.');
  }
}

/** Finds the first route that fits. Like both vendors' servers, it ignores the case of a path. */
export class Router<R extends Routable> {
  private readonly routes: { route: R; method: string; pattern: string[] }[];

  constructor(routes: readonly R[]) {
    this.routes = routes.map((route) => {
      const [method = '', path = ''] = route.on.split(' ');
      return { route, method, pattern: path.split('/') };
    });
  }

  find(method: string, segments: readonly string[]): { route: R; params: Params } | undefined {
    for (const candidate of this.routes) {
      const params = candidate.method === method && bind(candidate.pattern, segments);
      if (params) return { route: candidate.route, params };
    }
    return undefined;
  }
}

function bind(pattern: readonly string[], segments: readonly string[]): Params | undefined {
  if (pattern.length !== segments.length) return undefined;
  const params: Params = {};
  for (const [index, expected] of pattern.entries()) {
    const segment = segments[index] ?? '';
    if (expected.startsWith('{') && segment !== '') params[expected.slice(1, -1)] = segment;
    else if (expected.toLowerCase() !== segment.toLowerCase()) return undefined;
  }
  return params;
}
