import type { Reply } from '../../http/messages.js';
import type { OpenContext, OpenRoute } from '../context.js';

export const storageRoutes: OpenRoute[] = [
  signedRoute('PUT storage/parts/{key}', ({ storage, request }, key) =>
    request.headers['content-length'] === undefined ? { status: 411 } : storage.writePart(key, request.body.content),
  ),
  signedRoute('GET storage/exports/{key}', ({ storage }, key) => storage.download(key)),
];

function signedRoute(on: string, handle: (context: OpenContext, key: string) => Reply): OpenRoute {
  return {
    on,
    handle: (context) =>
      context.request.headers.authorization === undefined
        ? handle(context, context.params.key ?? '')
        : { status: 400, body: 'A signed URL takes no Authorization header.' },
  };
}
