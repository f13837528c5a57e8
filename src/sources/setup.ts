import { TYPE_NAMES } from '../config/settings.js';
import type { Caller } from '../model/caller.js';
import type { FieldDefinition } from '../model/template.js';
import type { Runtime } from './http/runtime.js';

/** How `init` learns a source's settings and templates from its server. */
export interface Setup {
  /** The source's id, unless the user names one. */
  readonly suggestedId: string;
  readonly exampleUrl: string;
  /** The flags that it cannot do without, beside the address and a credential, each with its question. */
  readonly required: Partial<Record<SetupFlag, string>>;
  readonly optional: readonly SetupFlag[];
  /** Only reads. Throws a `ConfigError` or a `GatewayError` that says what to change. */
  survey(visit: Visit): Promise<Survey>;
}

/** The flags of `init` that not every kind takes. */
export interface SetupFlags {
  repository?: string;
  area?: string;
  hosting?: string;
  timeZone?: string;
  catalog?: string[];
  template?: string[];
}

export type SetupFlag = keyof SetupFlags;

export interface Visit {
  id: string;
  url: string;
  flags: SetupFlags;
  caller: Caller;
  runtime: Runtime;
  /** Shows the activity, and runs it again after a wait when the source's call budget is spent. */
  step: <T>(activity: string, read: () => Promise<T>) => Promise<T>;
  /** Tells the user of a guess or an omission. */
  note: (message: string) => void;
}

export interface Survey {
  /** As in a configuration file. */
  settings: Record<string, unknown>;
  /** By key of `settings`. */
  comments: Record<string, string>;
  /** Each becomes a catalog. */
  templates: SurveyedTemplate[];
}

export interface SurveyedTemplate {
  name: string;
  description?: string;
  fields: Pick<FieldDefinition, 'name' | 'type' | 'isMultiValue'>[];
}

/** The configuration trims its texts, and cannot hold this one key. */
export function isConfigurable(name: string): boolean {
  return name !== '' && name === name.trim() && name !== '__proto__';
}

/** A field's or a column's setting: its type alone, unless there is more to say. */
export function typeSetting({ type, isMultiValue }: SurveyedTemplate['fields'][number], more: object): string | object {
  const [name = 'text'] = Object.entries(TYPE_NAMES).find(([, known]) => known === type) ?? [];
  const others = { ...(isMultiValue && { multiValue: true }), ...more };
  return Object.keys(others).length > 0 ? { type: name, ...others } : name;
}
