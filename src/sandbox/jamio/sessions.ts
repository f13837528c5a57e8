import type { IncomingHttpHeaders } from 'node:http';
import { findAccount, type Account } from '../accounts.js';
import { sameName } from '../common/ordering.js';
import { fail } from '../http/messages.js';
import { now } from './dates.js';
import { newId } from './model.js';
import { AREA } from './settings.js';

export interface Session {
  id: string;
  token: string;
  account: Account;
  source: string | null;
  created: string;
}

export class Sessions {
  private readonly byToken = new Map<string, Session>();

  get count(): number {
    return this.byToken.size;
  }

  open(area: string, username: string, password: string, source: string | null): Session {
    const session = logIn(area, username, password, source);
    this.byToken.set(session.token, session);
    return session;
  }

  /** The session of the `Token` header, or one that the login headers open for this call alone. */
  authenticate(headers: IncomingHttpHeaders): Session {
    const header = (name: string): string => String(headers[name] ?? '');
    if (header('token')) return this.byToken.get(header('token')) ?? fail(401, 'The session is unknown or has ended');
    if (!header('username')) fail(401, 'The call has neither a Token nor login headers');
    return logIn(header('identityrepositoryname'), header('username'), header('password'), header('source') || null);
  }

  close(session: Session): void {
    this.byToken.delete(session.token);
  }

  closeAll(): void {
    this.byToken.clear();
  }
}

function logIn(area: string, username: string, password: string, source: string | null): Session {
  const account = sameName(area, AREA) ? findAccount(username, password) : undefined;
  if (!account) fail(401, 'The area, user name or password is wrong');
  if (account.locked) fail(401, 'The account is disabled');
  return { id: newId(), token: newId(), account, source, created: now() };
}
