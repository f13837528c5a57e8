import { ApolloClient, CombinedGraphQLErrors, InMemoryCache } from '@apollo/client';
import { ErrorLink } from '@apollo/client/link/error';
import UploadHttpLink from 'apollo-upload-client/UploadHttpLink.mjs';

declare const GATEWAY_URL: string;

/** A token for each source, by the source's id. */
export type Tokens = Record<string, string>;

/** Each user gets a client of their own, so that no cache outlives a sign-in. */
export function createClient(tokens: Tokens, onExpired?: () => void): ApolloClient {
  const headers = Object.fromEntries(
    Object.entries(tokens).map(([source, token]) => [`X-Auth-${source}`, `Bearer ${token}`]),
  );
  const watchExpiry = new ErrorLink(({ error }) => {
    if (detailsOf(error, 'UNAUTHENTICATED')) onExpired?.();
  });
  return new ApolloClient({
    link: watchExpiry.concat(new UploadHttpLink({ uri: GATEWAY_URL, headers })),
    cache: new InMemoryCache(),
  });
}

/** The `extensions` of the gateway's error with this code, if there is one. */
export function detailsOf(error: unknown, code: string): Record<string, unknown> | undefined {
  if (!CombinedGraphQLErrors.is(error)) return undefined;
  return error.errors.find(({ extensions }) => extensions?.code === code)?.extensions;
}

/** After a write, any page or total may be wrong. Those on the screen are read again at once. */
export function forgetLists(cache: ApolloClient['cache']): void {
  cache.evict({ fieldName: 'invoices' });
  cache.evict({ fieldName: 'invoicesAggregate' });
}
