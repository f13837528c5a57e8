import type { GraphQLSchema } from 'graphql';
import type { CatalogShape } from '../../config/catalog-shape.js';
import { ConfigError } from '../../config/problems.js';
import { buildSchemas } from '../../graphql/schema.js';
import { typedCatalogsOf } from '../../graphql/typed/model.js';
import { camelCase } from '../../graphql/typed/names.js';
import { quote } from '../../model/errors.js';
import { SOURCE_KINDS } from '../../sources/registry.js';
import { isConfigurable, typeSetting, type SurveyedTemplate } from '../../sources/setup.js';

type Note = (message: string) => void;

export interface PlannedCatalog {
  id: string;
  /** As in a configuration file. */
  settings: { type?: string; as?: string } & Record<string, unknown>;
  /** The GraphQL names of its columns. */
  fields: string[];
}

const ANY_COLUMN = { type: 'TEXT', multiValue: false } as const;

/** A typed catalog for each template, under names that clash with nothing. */
export function planCatalogs(source: string, all: readonly SurveyedTemplate[], note: Note): PlannedCatalog[] {
  const names = new Names(note);
  const templates = configurable(all, 'Template', note);
  // The shorter name goes first, so that "Invoice Group" gives way to the groups of "Invoice".
  const byLength = templates.toSorted((a, b) => a.name.length - b.name.length);
  const named = new Map(byLength.map((template) => [template, names.ofCatalog(template.name)]));

  return templates.map((template) => {
    const { name, description } = template;
    const { id, type } = named.get(template) ?? names.ofCatalog(name);
    const columns = configurable(template.fields, `In ${quote(name)}, the field`, note);
    if (columns.length === 0) note(`Template ${quote(name)} has no fields, so its catalog has no type.`);
    const fields = names.ofColumns(name, columns);
    const types = columns.map((column, index) => {
      const as = fields[index];
      return [column.name, typeSetting(column, as === camelCase(column.name) ? {} : { as })] as const;
    });
    const settings = {
      ...(columns.length > 0 && { type, ...(camelCase(id) !== id && { as: id }) }),
      description: description?.trim() || undefined,
      columns: Object.fromEntries(types),
      from: [{ source, template: name }],
    };
    return { id, settings, fields };
  });
}

function configurable<T extends { name: string }>(items: readonly T[], what: string, note: Note): T[] {
  for (const { name } of items) {
    if (!isConfigurable(name)) note(`${what} ${quote(name)} is left out: a configuration cannot hold that name.`);
  }
  return items.filter(({ name }) => isConfigurable(name));
}

/** Proposes names, and lets the schema's own rules judge them. */
class Names {
  private readonly fixed: GraphQLSchema = buildSchemas({ kinds: SOURCE_KINDS }).api;
  private readonly given: Record<string, CatalogShape> = {};

  constructor(private readonly note: Note) {}

  ofCatalog(template: string): { id: string; type: string } {
    const field = camelCase(template) ?? '';
    const plain = field.charAt(0).toUpperCase() + field.slice(1);
    const isUsable = /^[A-Z]/.test(plain);
    const stem = isUsable ? `${plain}Row` : `Template${plain.slice(1)}`;
    for (let attempt = isUsable ? 0 : 1; ; attempt++) {
      const type = attempt === 0 ? plain : numbered(stem, attempt);
      const row = camelCase(type) ?? type;
      for (const id of new Set([...(isUsable ? [pluralOf(field)] : []), pluralOf(row), `${row}List`])) {
        const shape = { type, as: id, columns: {}, relations: {} };
        if (id in this.given || !this.accepts({ ...this.given, [id]: shape })) continue;
        this.given[id] = shape;
        if (type !== plain || id !== pluralOf(field)) {
          const reason = isUsable ? 'Its own name is taken.' : 'Its own name is none in GraphQL.';
          this.note(`Template ${quote(template)} is the type ${type}, listed by ${id}. ${reason}`);
        }
        return { id, type };
      }
    }
  }

  /** Those that can keep their own names choose first. */
  ofColumns(template: string, columns: readonly { name: string }[]): string[] {
    const given: CatalogShape['columns'] = {};
    const claim = (as: string): boolean => {
      const trial = { ...given, [`#${as}`]: { ...ANY_COLUMN, as } };
      const isFree = !given[`#${as}`] && this.accepts({ trials: { type: 'Trial', columns: trial, relations: {} } });
      if (isFree) Object.assign(given, trial);
      return isFree;
    };
    return columns
      .map(({ name }) => ({ name, own: camelCase(name) }))
      .map(({ name, own }) => ({ name, own, isKept: own !== undefined && claim(own) }))
      .map(({ name, own, isKept }, index) => {
        if (own && isKept) return own;
        const stem = own ? `${own}Value` : `field${index + 1}`;
        let attempt = 1;
        while (!claim(numbered(stem, attempt))) attempt++;
        const field = numbered(stem, attempt);
        const reason = own ? 'Its own name is taken.' : 'Its own name is none in GraphQL.';
        this.note(`In ${quote(template)}, the field ${quote(name)} is ${field}. ${reason}`);
        return field;
      });
  }

  private accepts(catalogs: Record<string, CatalogShape>): boolean {
    try {
      typedCatalogsOf({ catalogs, server: { relay: true } }, this.fixed);
      return true;
    } catch (error) {
      if (error instanceof ConfigError) return false;
      throw error;
    }
  }
}

function numbered(stem: string, attempt: number): string {
  return attempt === 1 ? stem : `${stem}${attempt}`;
}

/** By the rules of English. A name that is a plural already, or ends in no word, gets `List`. */
function pluralOf(name: string): string {
  if (/(ss|us|x|z|ch|sh)$/.test(name)) return `${name}es`;
  if (/[^aeiou]y$/.test(name)) return `${name.slice(0, -1)}ies`;
  return /[s\dA-Z]$/.test(name) ? `${name}List` : `${name}s`;
}
