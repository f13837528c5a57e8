import { text } from '../../config/settings.js';
import type { SourceKind } from '../kind.js';
import { crossCheck, settings, type LaserficheConfig } from './settings.js';
import { setup } from './setup.js';
import { LaserficheSource } from './source.js';

export const laserfiche: SourceKind<LaserficheConfig> = {
  name: 'laserfiche',
  description: 'A Laserfiche repository.',
  settings,
  crossCheck,
  setup,
  catalogPart: {
    keys: { syntax: text.optional().describe('Laserfiche search syntax.') },
    expected: 'template, syntax or both for a Laserfiche source, and no resourceType',
    isComplete: ({ template, syntax }) => Boolean(template ?? syntax),
  },
  create: (id, config, { runtime }) => new LaserficheSource(id, config, runtime),
};
