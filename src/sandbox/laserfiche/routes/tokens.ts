import { ACCOUNTS, findAccount } from '../../accounts.js';
import { FORM_TYPE } from '../../http/body.js';
import { fail, ok } from '../../http/messages.js';
import { CLOUD_CLIENT_ID, WEB_APP } from '../auth/code-flow.js';
import { OAuthError } from '../auth/oauth-error.js';
import type { TokenReply } from '../auth/sessions.js';
import type { OpenContext, OpenRoute, Route } from '../context.js';
import { ErrorCode } from '../error-codes.js';

type GrantHandler = (context: OpenContext, form: URLSearchParams) => TokenReply | Promise<TokenReply>;

const password: GrantHandler = ({ sessions }, form) => {
  const account = findAccount(required(form, 'username'), form.get('password') ?? '');
  if (!account) throw new OAuthError('invalid_grant', 'The user name or password is wrong.', ErrorCode.badCredentials);
  if (account.locked) throw new OAuthError('invalid_grant', 'The account is locked.', ErrorCode.accountLocked);
  return sessions.open({ account, scopes: ['repository.Read', 'repository.Write'] });
};

const code: GrantHandler = ({ sessions, codeFlow }, form) =>
  sessions.openRefreshable(
    codeFlow.redeem(required(form, 'code'), required(form, 'redirect_uri'), required(form, 'code_verifier')),
  );

const refresh: GrantHandler = ({ sessions }, form) => sessions.refresh(required(form, 'refresh_token'));

const clientCredentials: GrantHandler = async ({ sessions, servicePrincipal, request, settings }, form) => {
  await servicePrincipal.verify(request.headers.authorization, settings.deviations.clockOffsetSeconds);
  const scope = form.get('scope') ?? '';
  return { ...sessions.open({ account: ACCOUNTS.service, scopes: scope.split(' ').filter(Boolean) }), scope };
};

type Grants = Record<string, GrantHandler>;

const v2Grants = { password, authorization_code: code, refresh_token: refresh };

export const tokenRoutes: OpenRoute[] = [
  tokenRoute('self-hosted', 'LFRepositoryAPI/v1/Repositories/{repository}/Token', { password }),
  tokenRoute('self-hosted', 'LFRepositoryAPI/v2/Repositories/{repository}/Token', v2Grants, null),
  // The vendor's guide gives these two shorter paths.
  tokenRoute('self-hosted', 'LFRepositoryAPI/v2/{repository}/Token', v2Grants, { authorization_code: code }),
  tokenRoute('self-hosted', 'LFRepositoryAPI/v2/{repository}/oauth/token', { refresh_token: refresh }),
  tokenRoute('cloud', 'oauth/Token', {
    client_credentials: clientCredentials,
    authorization_code: forRegisteredClient(code),
    refresh_token: forRegisteredClient(refresh),
  }),
];

export const signOutRoute: Route = {
  v1: 'POST ServerSession/Invalidate',
  only: 'cloud',
  scope: 'None',
  handle: ({ sessions, session }) => {
    sessions.close(session);
    return ok({ value: true });
  },
};

/** `inGuide` is what the vendor's guide gives the route: null for one that it does not name. */
function tokenRoute(only: OpenRoute['only'], path: string, all: Grants, inGuide: Grants | null = all): OpenRoute {
  return {
    on: `POST ${path}`,
    only,
    handle: async (context) => {
      const grants = context.settings.deviations.guideTokenRoutes
        ? (inGuide ?? fail(404, 'There is no such route.'))
        : all;
      const { mediaType, text } = context.request.body;
      if (mediaType !== FORM_TYPE) throw new OAuthError('invalid_request', `The body must be ${FORM_TYPE}.`);
      const form = new URLSearchParams(text);
      const type = required(form, 'grant_type');
      const grant = Object.hasOwn(grants, type) ? grants[type] : undefined;
      if (!grant) throw new OAuthError('unsupported_grant_type', `This route has no grant "${type}".`);
      return ok(await grant(context, form));
    },
  };
}

function forRegisteredClient(grant: GrantHandler): GrantHandler {
  return (context, form) => {
    const isWebApp = context.request.headers.authorization === `Basic ${btoa(`${WEB_APP.id}:${WEB_APP.secret}`)}`;
    if (!isWebApp && form.get('client_id') !== CLOUD_CLIENT_ID) {
      throw new OAuthError('invalid_client', 'The client is unknown, or its secret is missing or wrong.');
    }
    return grant(context, form);
  };
}

function required(form: URLSearchParams, name: string): string {
  const value = form.get(name);
  if (!value) throw new OAuthError('invalid_request', `The ${name} is missing.`);
  return value;
}
