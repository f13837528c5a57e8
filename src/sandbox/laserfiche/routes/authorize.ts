import { findAccount } from '../../accounts.js';
import { fail, type Reply } from '../../http/messages.js';
import { CLOUD_CLIENT_ID, PKCE_TEXT, WEB_APP } from '../auth/code-flow.js';
import { queryOf, type OpenContext, type OpenRoute } from '../context.js';

const LOOPBACK_URL = /^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(\/|$)/;

/** GET shows a sign-in form, which posts back to the same URL. */
export const authorizeRoutes = ['GET', 'POST'].flatMap((method): OpenRoute[] => [
  { on: `${method} LFRepositoryAPI/v2/authorize`, only: 'self-hosted', handle: authorize },
  { on: `${method} oauth/Authorize`, only: 'cloud', handle: authorizeOnCloud },
]);

function authorizeOnCloud(context: OpenContext): Reply {
  if (![CLOUD_CLIENT_ID, WEB_APP.id].includes(queryOf(context, 'client_id') ?? '')) {
    fail(400, 'The client_id is unknown.');
  }
  return authorize(context);
}

function authorize(context: OpenContext): Reply {
  const { request, settings, codeFlow } = context;
  const query = Object.fromEntries(request.url.searchParams);
  const { redirect_uri: redirectUri = '', code_challenge: challenge = '', scope, state } = query;
  if (!LOOPBACK_URL.test(redirectUri) && !settings.redirectUris.includes(redirectUri)) {
    fail(400, 'The redirect_uri is not on the allow list.');
  }
  const redirect = (outcome: Record<string, string>): Reply => {
    const url = new URL(redirectUri);
    for (const [name, value] of Object.entries({ ...outcome, state })) if (value) url.searchParams.set(name, value);
    return { status: 302, headers: { location: url.href } };
  };

  if (
    query.response_type !== 'code' ||
    query.code_challenge_method !== 'S256' ||
    !PKCE_TEXT.test(challenge) ||
    !scope
  ) {
    const description = 'Expected response_type=code, a scope, and a code_challenge with method S256.';
    return redirect({ error: 'invalid_request', error_description: description });
  }
  if (request.method === 'GET') return signInPage(200, 'Sign in as demo, with the password demo.');

  const form = new URLSearchParams(request.body.text);
  if (form.has('deny')) return redirect({ error: 'access_denied', error_description: 'The user declined.' });
  const account = findAccount(form.get('username') ?? '', form.get('password') ?? '');
  if (!account || account.locked) return signInPage(401, 'That sign-in was refused.');
  const grant = { account, scopes: scope.split(' ') };
  return redirect({ code: codeFlow.issue({ grant, redirectUri, challenge }), scope });
}

function signInPage(status: number, message: string): Reply {
  const body = `<!doctype html>
<title>Laserfiche sandbox</title>
<h1>Laserfiche sandbox</h1>
<p>${message}</p>
<form method="post">
  <label>User name <input name="username" autofocus></label>
  <label>Password <input name="password" type="password"></label>
  <button>Sign in</button>
  <button name="deny" value="true">Deny</button>
</form>`;
  return { status, headers: { 'content-type': 'text/html; charset=utf-8' }, body };
}
