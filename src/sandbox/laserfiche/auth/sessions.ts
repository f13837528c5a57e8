import { randomBytes } from 'node:crypto';
import type { Account } from '../../accounts.js';
import { ExpiringMap } from '../../common/expiring-map.js';
import { fail } from '../../http/messages.js';
import { ErrorCode } from '../error-codes.js';
import type { LaserficheSettings } from '../settings.js';
import { OAuthError } from './oauth-error.js';

export interface Grant {
  account: Account;
  scopes: string[];
}

export interface Session extends Grant {
  token: string;
  /** The end of the token's life, however busy it is. */
  endsAt: number;
  expiresAt: number;
}

export interface TokenReply {
  access_token: string;
  token_type: 'bearer';
  expires_in: number;
  refresh_token?: string;
  scope?: string;
}

/** The refresh tokens that descend from one sign-in. Only the newest works. */
interface RefreshChain {
  grant: Grant;
  newest?: string;
}

export function newSecret(): string {
  return randomBytes(24).toString('base64url');
}

export class Sessions {
  private readonly byToken = new ExpiringMap<Session>();
  private readonly refreshTokens = new ExpiringMap<{ chain: RefreshChain; expiresAt: number }>();

  constructor(private readonly settings: LaserficheSettings) {}

  open(grant: Grant): TokenReply {
    const { maxSessions, tokenSeconds } = this.settings;
    if (maxSessions !== Infinity && this.byToken.values().length >= maxSessions) {
      throw new OAuthError('invalid_grant', 'The limit on sessions has been reached.', ErrorCode.sessionLimit);
    }
    const session = { ...grant, token: newSecret(), endsAt: Date.now() + tokenSeconds * 1000, expiresAt: 0 };
    this.byToken.set(session.token, this.touched(session));
    return { access_token: session.token, token_type: 'bearer', expires_in: tokenSeconds };
  }

  openRefreshable(grant: Grant): TokenReply {
    return this.extend({ grant });
  }

  refresh(refreshToken: string): TokenReply {
    const chain = this.refreshTokens.get(refreshToken)?.chain;
    if (!chain) throw new OAuthError('invalid_grant', 'The refresh token is unknown or has expired.');
    if (chain.newest === refreshToken) return this.extend(chain);
    chain.newest = undefined;
    throw new OAuthError('invalid_grant', 'A refresh token was used twice, which revoked the newest one.');
  }

  authenticate(authorization: string | undefined): Session {
    const session = this.byToken.get(/^Bearer (.+)$/i.exec(authorization ?? '')?.[1] ?? '');
    return this.touched(session ?? fail(401, 'The access token is missing, unknown or expired.'));
  }

  close(session: Session): void {
    this.byToken.delete(session.token);
  }

  expireAccessTokens(): void {
    this.byToken.clear();
  }

  private extend(chain: RefreshChain): TokenReply {
    const { tokenSeconds, idleSeconds } = this.settings;
    const reply = this.open(chain.grant);
    chain.newest = newSecret();
    this.refreshTokens.set(chain.newest, { chain, expiresAt: Date.now() + (tokenSeconds + idleSeconds) * 1000 });
    return { ...reply, refresh_token: chain.newest, scope: chain.grant.scopes.join(' ') };
  }

  private touched(session: Session): Session {
    session.expiresAt = Math.min(session.endsAt, Date.now() + this.settings.idleSeconds * 1000);
    return session;
  }
}
