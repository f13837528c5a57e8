import type { Caller } from '../model/caller.js';
import type { Checklist } from '../model/checklist.js';
import { splitUrl, strangerOf } from './http/call.js';
import type { Upstream } from './http/upstream.js';

const TLS_PROBLEM = /CERT|TLS|SSL|UNABLE_TO_VERIFY/;
const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;

export function addressAdvice({ message }: Error): string {
  return TLS_PROBLEM.test(message)
    ? 'Check that `url` has the right scheme and the name on the certificate. For a private authority, set NODE_EXTRA_CA_CERTS.'
    : 'Check `url`, and that this machine can reach it. Behind a proxy, check HTTPS_PROXY and NO_PROXY.';
}

/** Any answer will do, and no credential is sent. */
export function checkAddress(upstream: Upstream, url: string, caller: Caller, checklist: Checklist): Promise<boolean> {
  return checklist.check('address and TLS', addressAdvice, async () => {
    await upstream.send(strangerOf(caller), { purpose: 'signIn', method: 'GET', ...splitUrl(url), headers: {} });
    const { protocol, hostname } = new URL(url);
    return protocol === 'http:' && !LOOPBACK.test(hostname)
      ? 'Plain http: passwords and tokens travel unencrypted.'
      : undefined;
  });
}

export const SIGN_IN_ADVICE =
  "Check the user name and password: the source's `serviceAccount`, or those given with --user <source>=<name>:<password>.";

/** Probes each thing that the gateway trusts a server to do, unless `evaluateInGateway` has withdrawn that trust. */
export async function checkAssumptions(
  checklist: Checklist,
  distrusted: readonly string[],
  assumptions: readonly (readonly [setting: string, check: string, probe: () => Promise<void>])[],
): Promise<void> {
  for (const [setting, check, probe] of assumptions) {
    const advice = `Add ${setting} to this source's \`evaluateInGateway\`.`;
    await checklist.check(
      check,
      advice,
      distrusted.includes(setting) ? () => Promise.resolve('Left to the gateway.') : probe,
    );
  }
}
