import { request } from 'node:http';
import { serve } from './serve.js';

/** Hands each request to the next replica in turn. `served` lists the ones that it picked. */
export async function startBalancer(replicas: string[]) {
  const served: string[] = [];
  const server = await serve((incoming, outgoing) => {
    const replica = replicas[served.length % replicas.length]!;
    served.push(replica);
    const { method, headers, url } = incoming;
    incoming.pipe(
      request(`${replica}${url}`, { method, headers, agent: false }, (reply) =>
        reply.pipe(outgoing.writeHead(reply.statusCode!, reply.headers)),
      ),
    );
  });
  return { ...server, served };
}
