import type { IncomingMessage } from 'node:http';
import { ApolloGateway, RemoteGraphQLDataSource } from '@apollo/gateway';
import { ApolloServer } from '@apollo/server';
import { ApolloServerPluginUsageReportingDisabled } from '@apollo/server/plugin/disabled';
import { startStandaloneServer } from '@apollo/server/standalone';

// Without this, @apollo/gateway probes for cloud metadata and reports to Apollo.
process.env.APOLLO_TELEMETRY_DISABLED = 'true';

function withCredentials(url?: string) {
  return new RemoteGraphQLDataSource<{ req: IncomingMessage }>({
    url,
    willSendRequest({ request, context }) {
      const { headers, socket }: IncomingMessage = context.req;
      for (const [name, value] of Object.entries(headers)) {
        if (name.startsWith('x-auth-')) request.http?.headers.set(name, String(value));
      }
      request.http?.headers.set('x-forwarded-for', socket.remoteAddress ?? '');
    },
  });
}

export async function startRouter(supergraphSdl: string, port: number) {
  const gateway = new ApolloGateway({
    supergraphSdl,
    buildService: ({ name, url }) => (name === 'ecm' ? withCredentials(url) : new RemoteGraphQLDataSource({ url })),
  });
  const server = new ApolloServer({ gateway, plugins: [ApolloServerPluginUsageReportingDisabled()] });
  const { url } = await startStandaloneServer(server, {
    listen: { host: '127.0.0.1', port },
    context: async ({ req }) => ({ req }),
  });
  return { url, close: () => server.stop() };
}
