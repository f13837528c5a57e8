import type { Caller } from '../../model/caller.js';
import { expect, needs, type Checklist } from '../../model/checklist.js';
import { hasCode } from '../../model/errors.js';
import { checkAddress, SIGN_IN_ADVICE } from '../common-checks.js';
import type { Server } from './api.js';
import type { LaserficheClient } from './client.js';
import { ROOT } from './ids.js';
import { getEntry } from './look-up.js';
import { OPTIONAL_CAPABILITIES, OptionalRoutes } from './optional-routes.js';
import { Probes } from './probes.js';
import { probeScreens } from './screen-probes.js';

const WHERE_ADVICE =
  "Check `repository`, `api` (an older server has only v1), and that `url` ends at the API's root, such as /LFRepositoryAPI.";

export async function diagnose(
  server: Server,
  caller: Caller,
  connect: () => LaserficheClient,
  checklist: Checklist,
): Promise<boolean> {
  const { upstream, config } = server;
  const advice = (error: Error): string => {
    if (hasCode(error, 'UNSUPPORTED')) {
      return 'Check `hosting` and `enable`, or give a token with --token <source>=<token>.';
    }
    return hasCode(error, 'UNAUTHENTICATED', 'FORBIDDEN', 'RATE_LIMITED') ? SIGN_IN_ADVICE : WHERE_ADVICE;
  };
  const isIn =
    (await checkAddress(upstream, `${config.url}/${config.api}/Repositories`, caller, checklist)) &&
    (await checklist.check('sign-in', advice, async () => void (await connect().api.tokens.get()))) &&
    (await checklist.check(`repository ${config.repository} on API ${config.api}`, advice, async () => {
      const { api } = connect();
      expect(await getEntry(api, api.idOf(ROOT)), 'The root folder was not found.');
    }));
  if (!isIn) return false;
  await new Probes(connect(), checklist).run();
  await probeScreens(connect(), checklist);
  await checkOptionalRoutes(connect(), checklist);
  await checkEnabledSignIns(server, caller, checklist);
  return true;
}

async function checkOptionalRoutes(client: LaserficheClient, checklist: Checklist): Promise<void> {
  const { capabilities, config } = client.api.server;
  const routes = new OptionalRoutes(client);
  for (const { capability, label, route, isInferred } of OPTIONAL_CAPABILITIES) {
    if (!capabilities.includes(capability)) continue;
    const remedy = config.hosting === 'cloud' ? 'Check `hosting`.' : `Take ${capability} out of \`enable\`.`;
    const advice = (error: Error): string =>
      hasCode(error, 'FORBIDDEN') ? 'Give the account the right to read documents.' : remedy;
    await checklist.check(label, advice, async () => {
      const relation = isInferred ? `, which comes with ${capability}` : '';
      expect(needs(await routes.has(route), 'document'), `The server lacks the route ${route}${relation}.`);
      return isInferred ? `Judged by the route ${route}, as its own routes write.` : undefined;
    });
  }
}

/** A self-hosted server has both ways by default, so `enable` adds them only to Cloud. */
async function checkEnabledSignIns({ id, config }: Server, caller: Caller, checklist: Checklist): Promise<void> {
  if (config.hosting !== 'cloud') return;
  if (config.enable.includes('CODE_SIGN_IN')) {
    await checklist.check('browser sign-in', 'Set `clientId`, or take CODE_SIGN_IN out of `enable`.', () =>
      Promise.resolve(expect(config.clientId, 'On Cloud it needs a registered app.')),
    );
  }
  if (config.enable.includes('PASSWORD_SIGN_IN')) {
    const advice = `Take PASSWORD_SIGN_IN out of \`enable\`, or show that it works with --user ${id}=<name>:<password>.`;
    const { type } = caller.credentialFor(id);
    const usedPassword = type === 'basic' || (type === 'service' && config.serviceAccount?.password);
    await checklist.check('password sign-in', advice, () =>
      Promise.resolve(expect(usedPassword, 'Cloud takes no passwords.')),
    );
  }
}
