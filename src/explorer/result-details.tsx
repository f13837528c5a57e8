import { useGraphiQL, useGraphiQLActions } from '@graphiql/react';
import type { ExecutionResult } from 'graphql';
import { useEffect, useMemo, type ReactNode } from 'react';
import { settings } from './settings.js';
import { isRefusal } from './sign-in/logins.js';
import { SIGN_IN_PLUGIN } from './sign-in/panel.js';
import type { GatewayResponse, UpstreamCall } from './transport.js';

interface Link {
  name: string;
  url: string;
}

/** A result's download links and upstream calls. One that lacked a credential opens the sign-in panel. */
export function ResultDetails(): ReactNode {
  const response: GatewayResponse | null = useGraphiQL((state) => state.lastResponse);
  const actions = useGraphiQLActions();
  const result = response?.body as ExecutionResult | undefined;
  const links = useMemo(() => linksIn(result?.data), [result]);
  useEffect(() => {
    if (result?.errors?.some(isRefusal)) actions.setVisiblePlugin(SIGN_IN_PLUGIN);
  }, [result, actions]);
  return (
    <>
      {links.length > 0 && <Downloads links={links} />}
      {response?.upstreamCalls && <UpstreamCalls calls={response.upstreamCalls} />}
    </>
  );
}

function linksIn(value: unknown): Link[] {
  if (typeof value !== 'object' || value === null) return [];
  const { name } = value as { name?: unknown };
  return Object.entries(value).flatMap(([key, member]) =>
    typeof member === 'string' && member.startsWith(settings.filesUrl)
      ? [{ name: typeof name === 'string' ? name : key, url: member }]
      : linksIn(member),
  );
}

function Downloads({ links }: { links: Link[] }): ReactNode {
  return (
    <section aria-label="Downloads">
      <h3>Downloads</h3>
      <div className="links">
        {links.map(({ name, url }, index) => (
          <a key={index} href={url} target="_blank" rel="noreferrer">
            {name}
          </a>
        ))}
      </div>
    </section>
  );
}

function UpstreamCalls({ calls }: { calls: UpstreamCall[] }): ReactNode {
  return (
    <details>
      <summary>
        {calls.length} upstream {calls.length === 1 ? 'call' : 'calls'}
      </summary>
      <table aria-label="Upstream calls">
        <tbody>
          {calls.map(({ source, method, path, status, milliseconds }, index) => (
            <tr key={index}>
              <td>{source}</td>
              <td>{method}</td>
              <td className="path" title={path}>
                <bdi>{path}</bdi>
              </td>
              <td className={status && status < 400 ? 'good' : 'bad'}>{status ?? 'no answer'}</td>
              <td className="time">{milliseconds} ms</td>
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}
