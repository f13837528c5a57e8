import type { Checklist } from '../../model/checklist.js';
import type { LaserficheClient } from './client.js';

/** Tries the routes that only a document screen needs. An export is left out, as the repository would audit it. */
export async function probeScreens(client: LaserficheClient, checklist: Checklist): Promise<void> {
  const { vocabulary, api } = client;
  await checklist.check('tags, link labels and audit reasons', 'Let the account read these definitions.', async () => {
    await Promise.all([vocabulary.tags(), vocabulary.linkLabels(), vocabulary.auditReasons()]);
  });
  if (api.server.capabilities.includes('RIGHTS')) {
    await checklist.check('rights', 'Leave `rights` and `access` out of queries on this source.', async () =>
      (await client.access()) ? undefined : 'This server does not tell them, so `rights` and `access` will be null.',
    );
  }
}
