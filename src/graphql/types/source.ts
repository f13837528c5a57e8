import { ID } from 'type-graphql';
import type { Access } from '../../model/rights.js';
import type { Capability, Session } from '../../model/source.js';
import { enumOf, Optional, Required, ValueType } from '../decorators.js';
import { DateTimeScalar } from '../scalars.js';

export interface DescribedKind {
  name: string;
  description: string;
}

/** Its values come from `sourceKindExtension`. */
export const SourceKindEnum = enumOf('SourceKind', 'The product behind a source.', {});

export function sourceKindValue(name: string): string {
  return name.toUpperCase();
}

export function sourceKindExtension(kinds: readonly DescribedKind[]): string {
  const values = kinds.map(({ name, description }) => `${JSON.stringify(description)} ${sourceKindValue(name)}`);
  return `extend enum SourceKind { ${values.join(' ')} }`;
}

const CapabilityEnum = enumOf<Capability>('Capability', 'Something that not every source has.', {
  FOLDERS: 'Entries have paths and live in folders.',
  TAGS: 'Entries can be tagged.',
  LINKS: 'Entries can be linked to each other.',
  PAGES: 'The text and image of single pages can be read, and image pages added.',
  FULL_TEXT: 'The `text` filter works.',
  VERSION_CONTROL: 'Documents can be checked out and in.',
  REPLACE_FILE: "A document's file can be replaced, and a document created without one.",
  CHUNKED_UPLOAD: 'Files larger than one request allows can be uploaded.',
  EVENTS: '`publishEvent` works.',
  PASSWORD_SIGN_IN: '`signIn` and Basic credentials work.',
  CODE_SIGN_IN: '`beginSignIn`, `finishSignIn` and `refreshSession` work.',
  PAGE_EXPORT: '`exportUrl` gives pages as PDF, PNG or text.',
  RIGHTS: 'The source is asked for `rights` and `access`. An older server may still not tell.',
  AUDIT_REASONS: '`deleteEntry` takes a reason, and `auditReasons` lists them.',
  CASCADING_CHOICES: "A field's choices can depend on other fields, and `Template.choices` gives them.",
  SNIPPETS: 'An edge can show where a `text` filter matched.',
});

export const AccessEnum = enumOf<Access>('Access', 'What a credential is good for.', {
  NONE: 'There is none, or the source refuses it.',
  READ: 'Reading only.',
  WRITE: "Writing too, as far as each entry's `rights` go.",
});

@ValueType('Source', 'One configured back end.')
export class SourceType {
  @Required(() => ID, 'Starts the id of everything in the source, and names its `X-Auth-<id>` header.')
  id!: string;

  @Required(() => SourceKindEnum, 'Which product it is.')
  kind!: string;

  @Required(() => [CapabilityEnum], 'What it can do. Asking for anything else is UNSUPPORTED.')
  capabilities!: Capability[];
}

@ValueType('Session', 'Send `token` back as the header `X-Auth-<source id>: Bearer <token>`.')
export class SessionType implements Session {
  @Required(() => String, "The source's own access token.")
  token!: string;

  @Optional(() => DateTimeScalar, 'Null where the source does not say. An idle token may end sooner.')
  expiresAt!: string | null;

  @Optional(() => String, 'For `refreshSession`. It works once.')
  refreshToken!: string | null;
}
