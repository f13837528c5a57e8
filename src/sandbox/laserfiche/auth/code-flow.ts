import { createHash } from 'node:crypto';
import { ExpiringMap } from '../../common/expiring-map.js';
import { OAuthError } from './oauth-error.js';
import { newSecret, type Grant } from './sessions.js';

/** The single-page app that is registered for Cloud's code flow. */
export const CLOUD_CLIENT_ID = 'sandbox-app';
/** The registered web app, which has to prove itself with its secret. */
export const WEB_APP = { id: 'sandbox-web-app', secret: 'sandbox-web-secret' };

/** The form of both a PKCE verifier and its challenge. */
export const PKCE_TEXT = /^[\w.~-]{43,128}$/;

const CODE_LIFE_MS = 10 * 60_000;

interface Authorization {
  grant: Grant;
  redirectUri: string;
  challenge: string;
}

export class CodeFlow {
  private readonly codes = new ExpiringMap<Authorization & { expiresAt: number }>();

  issue(authorization: Authorization): string {
    const code = newSecret();
    this.codes.set(code, { ...authorization, expiresAt: Date.now() + CODE_LIFE_MS });
    return code;
  }

  redeem(code: string, redirectUri: string, verifier: string): Grant {
    const issued = this.codes.take(code);
    if (!issued) throw new OAuthError('invalid_grant', 'The code is unknown, used or expired.');
    if (issued.redirectUri !== redirectUri) throw new OAuthError('invalid_grant', 'The redirect_uri has changed.');
    if (!PKCE_TEXT.test(verifier) || createHash('sha256').update(verifier).digest('base64url') !== issued.challenge) {
      throw new OAuthError('invalid_grant', 'The code_verifier does not fit the challenge.');
    }
    return issued.grant;
  }
}
