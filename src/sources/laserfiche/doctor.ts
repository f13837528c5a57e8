import type { Caller } from '../../model/caller.js';
import { expect, type Checklist } from '../../model/checklist.js';
import { hasCode } from '../../model/errors.js';
import { checkAddress, SIGN_IN_ADVICE } from '../common-checks.js';
import type { Server } from './api.js';
import type { LaserficheClient } from './client.js';
import { ROOT } from './ids.js';
import { getEntry } from './look-up.js';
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
  return true;
}
