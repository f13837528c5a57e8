import { CAPABILITIES, type Capability } from '../../model/source.js';
import type { LaserficheConfig } from './settings.js';

export function capabilitiesOf({ hosting, api, clientId, enable }: LaserficheConfig): Capability[] {
  const has: Capability[] = [
    'FOLDERS',
    'TAGS',
    'LINKS',
    'FULL_TEXT',
    'AUDIT_REASONS',
    'CASCADING_CHOICES',
    'SNIPPETS',
    ...enable,
  ];
  const isCloud = hosting === 'cloud';
  if (!isCloud) has.push('PASSWORD_SIGN_IN');
  if (isCloud ? clientId : api === 'v2') has.push('CODE_SIGN_IN');
  if (api === 'v2') has.push('PAGE_EXPORT', 'RIGHTS');
  if (isCloud && api === 'v2') has.push('PAGES', 'VERSION_CONTROL', 'REPLACE_FILE', 'CHUNKED_UPLOAD');
  return CAPABILITIES.filter((capability) => has.includes(capability));
}
