import { sameName } from './common/ordering.js';

export interface SignIn {
  username: string;
  password: string;
}

export interface Account extends SignIn {
  displayName: string;
  aliases?: string[];
  /** Cannot write, and does not see what is marked `restricted`. */
  limited?: boolean;
  locked?: boolean;
}

/** The accounts, which both servers know. */
export const ACCOUNTS = {
  demo: { username: 'demo', password: 'demo', displayName: 'Dana Demo' },
  guest: { username: 'guest', password: 'guest', displayName: 'Gus Guest', limited: true },
  service: { username: 'svc-gateway', password: 'svc-secret', displayName: 'Gateway Service' },
  mario: {
    username: 'ACME\\mario',
    aliases: ['mario@acme.example'],
    password: 'p&ss+w%rd:è =€',
    displayName: 'Mario Rossi',
  },
  locked: { username: 'locked', password: 'locked', displayName: 'Lee Locked', locked: true },
} satisfies Record<string, Account>;

export function findAccount(username: string, password: string): Account | undefined {
  return Object.values<Account>(ACCOUNTS).find(
    (account) =>
      account.password === password &&
      [account.username, ...(account.aliases ?? [])].some((name) => sameName(name, username)),
  );
}
