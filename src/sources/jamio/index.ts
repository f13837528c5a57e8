import type { SourceKind } from '../kind.js';
import { crossCheck, crossCheckPart, partKeys, settings, type JamioConfig } from './settings.js';
import { setup } from './setup.js';
import { JamioSource } from './source.js';

export const jamio: SourceKind<JamioConfig> = {
  name: 'jamio',
  description: 'A Jamio openwork area.',
  settings,
  crossCheck,
  setup,
  catalogPart: {
    keys: partKeys,
    expected: 'either template or resourceType for a Jamio source, and no syntax',
    isComplete: ({ template, resourceType }) => Boolean(template) !== Boolean(resourceType),
    crossCheck: crossCheckPart,
  },
  create(id, config, { runtime, catalogParts }) {
    if (!config.timeZone) {
      runtime.warn(
        `Source "${id}" has no timeZone, so the date-times in its lists are read as UTC, and date filters cost more. Set it to the server's zone, such as Europe/Rome.`,
      );
    }
    const resourceTypes = catalogParts.flatMap(({ resourceType }) => resourceType ?? []);
    return new JamioSource(id, config, runtime, resourceTypes);
  },
};
