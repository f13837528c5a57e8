import type { Reply } from '../../http/messages.js';
import type { OpenContext, OpenRoute } from '../context.js';

const signedExport = signedRoute('GET storage/exports/{key}', ({ storage }, key) => storage.download(key));

export const storageRoutes: OpenRoute[] = [
  signedRoute('PUT storage/parts/{key}', ({ storage, request }, key) =>
    request.headers['content-length'] === undefined ? { status: 411 } : storage.writePart(key, request.body.content),
  ),
  {
    on: signedExport.on,
    handle: (context) => {
      if (!context.settings.deviations.exportLinksNeedToken) return signedExport.handle(context);
      context.sessions.authenticate(context.request.headers.authorization);
      return context.storage.download(context.params.key ?? '');
    },
  },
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
