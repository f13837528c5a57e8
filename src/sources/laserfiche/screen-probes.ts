import { expect, type Checklist } from '../../model/checklist.js';
import { NO_WANTS } from '../../model/entry.js';
import { findNamed } from '../../model/names.js';
import { cascadingIn } from '../../model/template.js';
import type { LaserficheClient } from './client.js';
import { or } from './search/command.js';
import { fullTextClause } from './search/full-text.js';
import { simpleSearch } from './search/listing.js';
import { Projection } from './search/projection.js';

const MOST_TEMPLATES = 5;
/** None is a stop word, which an index leaves out. */
const COMMON_WORDS = ['invoice', 'date', 'page', 'total'];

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
  await checklist.check('snippets', 'Leave `snippets` out of queries on this source.', () => probeSnippets(client));
}

async function probeSnippets(client: LaserficheClient): Promise<string | undefined> {
  const searches = COMMON_WORDS.map((word) => ({ words: [word] }));
  const projection = await Projection.of(client.api, client.definitions, NO_WANTS);
  const [entry] = (await simpleSearch(projection, or(searches.map(fullTextClause)))).entries;
  if (!entry) return 'No document with a common word was found to try.';
  const [snippets] = await client.snippets([entry.id], searches, 1);
  if (snippets instanceof Error) throw snippets;
  return snippets?.length ? undefined : `The server gave no text around the hits in ${entry.id}.`;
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
