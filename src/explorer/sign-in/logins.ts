import type { GraphQLError } from 'graphql';
import { mutate } from '../post.js';
import { settings } from '../settings.js';
import { SharedMap } from '../shared-map.js';

export const SESSION = '{ token expiresAt refreshToken }';
export const CLIENT_HEADER = 'authorization';
const RENEW_BEFORE_MS = 60_000;

export interface Session {
  token: string;
  expiresAt?: string | null;
  refreshToken?: string | null;
}

export interface Login {
  /** Follows "Signed in", such as "as demo". */
  how: string;
  headerValue: string;
  /** A session that this page opened, and so may renew and end. */
  session?: Session & { source: string };
  /** A refused login is still sent: without it, a client key would quietly take the user's place. */
  problem?: string;
}

/** By header name. They are in memory only, and go with every tab's requests. */
export const logins = new SharedMap<Login>();
const renewals = new WeakMap<Login, Promise<void>>();

export function headerOf(source: string): string {
  return `x-auth-${source}`;
}

/** Turns the credentials among the page's first headers into logins, and returns the other headers. */
export function adoptCredentials(headers: Record<string, string>): Record<string, string> {
  const names = [...settings.sources.map(({ id }) => headerOf(id)), ...(settings.hasClients ? [CLIENT_HEADER] : [])];
  const others: Record<string, string> = {};
  for (const [name, headerValue] of Object.entries(headers)) {
    if (names.includes(name.toLowerCase())) logins.set(name.toLowerCase(), { how: 'by the gateway', headerValue });
    else others[name] = headerValue;
  }
  return others;
}

export function keepSession(source: string, how: string, session: Session): void {
  logins.set(headerOf(source), { how, headerValue: `Bearer ${session.token}`, session: { ...session, source } });
}

export function keepToken(header: string, how: string, typed: string): void {
  const token = typed.trim().replace(/^bearer +/i, '');
  if (!/^[\x20-\x7e]+$/.test(token)) throw new Error('That is empty, or has characters that no header can hold.');
  logins.set(header, { how, headerValue: `Bearer ${token}` });
}

/** The password is exchanged for a token, and not kept. */
export async function signInWithPassword(source: string, username: string, password: string): Promise<void> {
  keepSession(source, `as ${username}`, await mutate('signIn', { source, username, password }, SESSION));
}

/** A pasted token may be in use elsewhere, so it is only forgotten. */
export async function signOut(header: string, { session, headerValue, problem }: Login): Promise<void> {
  logins.set(header, undefined);
  if (session && !problem) await mutate('signOut', { source: session.source }, '', { [header]: headerValue });
}

/** The headers of all logins, renewing those that are about to expire. */
export async function loginHeaders(): Promise<Headers> {
  await Promise.all([...logins.all()].map(([header, login]) => renewIfDue(header, login)));
  return new Headers([...logins.all()].map(([header, { headerValue }]): [string, string] => [header, headerValue]));
}

async function renewIfDue(header: string, login: Login): Promise<void> {
  const { source, expiresAt, refreshToken } = login.session ?? {};
  if (!source || !expiresAt || !refreshToken || Date.parse(expiresAt) - Date.now() > RENEW_BEFORE_MS) return;
  const isCurrent = (): boolean => logins.all().get(header) === login;
  // A refresh token works once, whatever becomes of the answer.
  const renewal =
    renewals.get(login) ??
    mutate<Session>('refreshSession', { source, refreshToken }, SESSION).then(
      (session) => void (isCurrent() && keepSession(source, login.how, session)),
      ({ message }: Error) =>
        void (isCurrent() && logins.set(header, { ...login, session: undefined, problem: message })),
    );
  renewals.set(login, renewal);
  await renewal;
}

export function isRefusal({ extensions }: GraphQLError): boolean {
  return extensions?.code === 'UNAUTHENTICATED';
}

/** Marks the logins that were sent and that their sources refused. */
export function noteRefusals(errors: readonly GraphQLError[], sent: Headers): void {
  for (const { extensions, message } of errors.filter(isRefusal)) {
    const own = headerOf(String(extensions.source));
    const header = sent.has(own) ? own : CLIENT_HEADER;
    const login = logins.all().get(header);
    if (login && login.headerValue === sent.get(header)) logins.set(header, { ...login, problem: message });
  }
}
