import { z } from 'zod';
import { quote } from '../model/errors.js';
import { isRecord } from '../model/json.js';
import type { Problem } from './problems.js';
import { matchWord } from './settings.js';

/** What the gateway itself reads of a source's settings. The rest is its kind's affair. */
export interface SourceConfig {
  kind: string;
  url?: string;
  /** Its form is the kind's own. A configured client can use only a source that has one. */
  serviceAccount?: object;
  /** Template, then field, then formula. */
  formulas?: Record<string, Record<string, string | { formula: string; readOnly?: boolean }>>;
}

/** One member of a catalog's `from`. It also has whatever keys its source's kind declares. */
export interface CatalogPartConfig {
  source: string;
  template?: string;
  syntax?: string;
  resourceType?: string;
  columns: Record<string, string | null>;
}

/** What the configuration may say about one kind of source. A problem's path starts at the part that was checked. */
export interface KindSettings<Settings extends SourceConfig = SourceConfig> {
  /** As `kind` in the configuration: lower-case letters and digits. */
  readonly name: string;
  readonly settings: z.ZodType<Settings>;
  /** What is wrong between settings that are each well formed. */
  crossCheck?(settings: Settings): Iterable<Problem>;
  /** Absent when no catalog can take rows from this kind. */
  readonly catalogPart?: {
    /** The keys that a part may have beside `source`, `template` and `columns`. Each is optional. */
    readonly keys?: z.ZodRawShape;
    /** Follows "expected" in the message for a part that is not complete, or that has another kind's key. */
    readonly expected: string;
    isComplete(part: CatalogPartConfig): boolean;
    crossCheck?(part: CatalogPartConfig, settings: Settings): Iterable<Problem>;
  };
}

/** For a source of a checked configuration, whose kind is sure to be there. */
export function kindOf<Kind extends KindSettings>({ kind }: SourceConfig, kinds: readonly Kind[]): Kind {
  const found = kinds.find(({ name }) => name === kind);
  if (!found) throw new Error(`No kind of source is called ${quote(kind)}.`);
  return found;
}

export function catalogPartKeys(kinds: readonly KindSettings[]): z.ZodRawShape {
  return Object.fromEntries(kinds.flatMap(({ catalogPart }) => Object.entries(catalogPart?.keys ?? {})));
}

/** Goes by `kind` first, so that a mistake is reported against that kind's settings alone. */
export function sourceSchema(kinds: readonly KindSettings[]): z.ZodType<SourceConfig> {
  const names = kinds.map(({ name }) => name);
  return z.preprocess(
    (input) => (isRecord(input) ? { ...input, kind: matchWord(names, input.kind) } : input),
    z.unknown().transform((input, context): SourceConfig => {
      const given = isRecord(input) ? input.kind : undefined;
      const kind = kinds.find(({ name }) => name === given);
      if (!kind) {
        const message = `expected ${names.join(' or ')}, but got ${quote(given)}`;
        context.addIssue({ code: 'custom', path: ['kind'], message });
        return z.NEVER;
      }
      const parsed = kind.settings.safeParse(input, { reportInput: true });
      for (const issue of parsed.error?.issues ?? []) context.addIssue({ ...issue });
      return parsed.data ?? z.NEVER;
    }),
  );
}
