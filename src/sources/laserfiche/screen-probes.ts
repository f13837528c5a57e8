import { expect, type Checklist } from '../../model/checklist.js';
import { findNamed } from '../../model/names.js';
import { cascadingIn } from '../../model/template.js';
import type { LaserficheClient } from './client.js';

const MOST_TEMPLATES = 5;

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
  await checklist.check('cascading choices', "Check the template's lookup table: writes of its fields need it.", () =>
    probeChoices(client),
  );
}

async function probeChoices(client: LaserficheClient): Promise<string | undefined> {
  for (const { name } of (await client.templates()).slice(0, MOST_TEMPLATES)) {
    const first = cascadingIn(await client.templateFields(name)).find(({ dependsOn }) => !dependsOn?.length);
    if (!first) continue;
    expect(findNamed(await client.choices(name, []), first.name), `${name} gave no choices for ${first.name}.`);
    return undefined;
  }
  return `The first ${MOST_TEMPLATES} templates have none to try.`;
}
