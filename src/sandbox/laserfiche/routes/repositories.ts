import { ok } from '../../http/messages.js';
import type { OpenRoute } from '../context.js';
import { REPOSITORY } from '../settings.js';

export const repositoryRoutes: OpenRoute[] = [
  listing('v1', [{ repoId: REPOSITORY, repoName: REPOSITORY, webclientUrl: null }]),
  listing('v2', { value: [{ id: REPOSITORY, name: REPOSITORY, webClientUrl: null }] }),
];

function listing(api: string, json: unknown): OpenRoute {
  return {
    on: `GET LFRepositoryAPI/${api}/Repositories`,
    handle: ({ settings, sessions, request }) => {
      if (settings.hosting === 'cloud') sessions.authenticate(request.headers.authorization);
      return ok(json);
    },
  };
}
