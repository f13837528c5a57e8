import { mutate } from '../post.js';
import { CHANNEL } from './channel.js';
import { keepSession, SESSION } from './logins.js';

export const redirectUri = new URL('explorer/signed-in.html', location.href).href;

/** Signs in with PKCE in a window of its own, so that the explorer keeps its tabs and its other logins. */
export async function signInInBrowser(source: string): Promise<void> {
  if (!isSecureContext) throw new Error('A browser sign-in needs the explorer to be on https, or on localhost.');
  // Browsers allow a window only straight after the click.
  const popup = open('', '_blank', 'popup,width=520,height=680');
  if (!popup) throw new Error('The browser blocked the sign-in window. Allow pop-ups for this page.');
  popup.opener = null;

  const [codeVerifier, state] = [randomText(), randomText()];
  try {
    const codeChallenge = base64url(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(codeVerifier)));
    popup.location.href = await mutate<string>('beginSignIn', { source, redirectUri, codeChallenge, state });
  } catch (error) {
    popup.close();
    throw error;
  }
  const outcome = await outcomeOf(state);
  const code = outcome.get('code');
  if (!code) throw new Error(outcome.get('error_description') ?? outcome.get('error') ?? 'The sign-in gave no code.');
  const variables = { source, code, redirectUri, codeVerifier };
  keepSession(source, 'through the browser', await mutate('finishSignIn', variables, SESSION));
}

function outcomeOf(state: string): Promise<URLSearchParams> {
  const channel = new BroadcastChannel(CHANNEL);
  return new Promise((resolve) => {
    channel.onmessage = ({ data }) => {
      const outcome = new URLSearchParams(String(data));
      if (outcome.get('state') !== state) return;
      // Tells the window that it may close.
      channel.postMessage(state);
      channel.close();
      resolve(outcome);
    };
  });
}

function randomText(): string {
  return base64url(crypto.getRandomValues(new Uint8Array(32)).buffer);
}

function base64url(bytes: ArrayBuffer): string {
  const base64 = btoa(String.fromCharCode(...new Uint8Array(bytes)));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
