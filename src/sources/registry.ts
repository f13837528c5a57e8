import { jamio } from './jamio/index.js';
import type { SourceKind } from './kind.js';
import { laserfiche } from './laserfiche/index.js';

/** Every kind of source, in the order in which the schemas and messages list them. */
export const SOURCE_KINDS: readonly SourceKind[] = [laserfiche, jamio];
