import { ApolloClient, gql, InMemoryCache, type TypedDocumentNode } from '@apollo/client';
import { SetContextLink } from '@apollo/client/link/context';
import { relayStylePagination } from '@apollo/client/utilities';
import UploadHttpLink from 'apollo-upload-client/UploadHttpLink.mjs';

const credentials: Record<string, string> = {};

export function createClient(uri: string) {
  const signedIn = new SetContextLink(({ headers }) => ({ headers: { ...headers, ...credentials } }));
  return new ApolloClient({
    link: signedIn.concat(new UploadHttpLink({ uri, headers: { 'Apollo-Require-Preflight': 'true' } })),
    cache: new InMemoryCache({
      possibleTypes: { Entry: ['Document', 'Folder', 'Shortcut', 'Resource'] },
      typePolicies: {
        Query: { fields: { search: relayStylePagination(['sources', 'filter', 'orderBy']) } },
        Folder: { fields: { children: relayStylePagination(['filter', 'orderBy']) } },
        Catalog: { fields: { rows: relayStylePagination(['filter', 'orderBy']) } },
      },
    }),
  });
}

const SIGN_IN: TypedDocumentNode<{ signIn: { token: string } }> = gql`
  mutation SignIn($source: ID!, $username: String!, $password: String!) {
    signIn(source: $source, username: $username, password: $password) {
      token
    }
  }
`;

export async function signIn(client: ApolloClient, source: string, username: string, password: string) {
  const variables = { source, username, password };
  const { data } = await client.mutate({ mutation: SIGN_IN, variables, fetchPolicy: 'no-cache' });
  credentials[`X-Auth-${source}`] = `Bearer ${data!.signIn.token}`;
  await client.clearStore();
}

interface Page {
  edges: { node: { id: string; name: string } }[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

const SEARCH: TypedDocumentNode<{ search: Page }> = gql`
  query Search($filter: EntryFilter, $after: String) {
    search(filter: $filter, orderBy: [{ by: NAME }], first: 20, after: $after) {
      edges {
        cursor
        node {
          id
          name
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
    }
  }
`;

export async function searchAll(client: ApolloClient, filter: object) {
  const page = async (after: string | null) => {
    await client.query({ query: SEARCH, variables: { filter, after }, fetchPolicy: 'network-only' });
    // The cache has joined this page to the earlier ones.
    return client.readQuery({ query: SEARCH, variables: { filter } })!.search;
  };
  let list = await page(null);
  while (list.pageInfo.hasNextPage) list = await page(list.pageInfo.endCursor);
  return list.edges.map(({ node }) => node);
}

const UPLOAD: TypedDocumentNode<{ createDocument: { id: string } }> = gql`
  mutation Upload($input: CreateDocumentInput!) {
    createDocument(input: $input) {
      id
    }
  }
`;

export async function upload(client: ApolloClient, input: { parent: string; template?: string; file: File }) {
  const { data } = await client.mutate({ mutation: UPLOAD, variables: { input } });
  return data!.createDocument.id;
}

const FILES: TypedDocumentNode<{ entry: { files: { url: string }[] } }> = gql`
  query Files($id: ID!) {
    entry(id: $id) {
      ... on Document {
        files {
          url
        }
      }
    }
  }
`;

export async function download(client: ApolloClient, id: string) {
  const { data } = await client.query({ query: FILES, variables: { id }, fetchPolicy: 'no-cache' });
  return fetch(data!.entry.files[0]!.url);
}
