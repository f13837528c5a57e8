import { Document, isMap, isScalar, Scalar, visit } from 'yaml';
import type { Survey } from '../../sources/setup.js';
import type { PlannedCatalog } from './catalogs.js';

const SCHEMA_LINE = 'yaml-language-server: $schema=node_modules/ecm-gateway/schema/config.schema.json';
const CATALOGS =
  'One for each template. `type` makes a catalog a GraphQL type, with a field for each column.\nRename or delete what you like; `as` gives a column another name in GraphQL.';
/** Anything else goes in double quotes, where nothing has a meaning and every character can be written. */
const PLAIN = /^[\p{L}/](?:[\p{L}\p{N} _./,-]|:(?=[/\d]))*$/u;

export interface Draft {
  id: string;
  survey: Survey;
  catalogs: readonly PlannedCatalog[];
  notes: readonly string[];
}

export function configurationText({ id, survey, catalogs, notes }: Draft): string {
  const document = new Document(
    {
      sources: { [id]: survey.settings },
      catalogs: new Map(catalogs.map((catalog) => [catalog.id, catalog.settings])),
    },
    { aliasDuplicateObjects: false },
  );
  visit(document, {
    Scalar(position, scalar) {
      if (typeof scalar.value !== 'string') return;
      if (!PLAIN.test(scalar.value)) scalar.type = Scalar.QUOTE_DOUBLE;
      // The loader would take it for a variable.
      if (position !== 'key') scalar.value = scalar.value.replace(/\$\{[^}]*\}/g, '$$$&');
    },
    Map(_, map) {
      // The long form of a column or a field, and a part of `from`, read best on one line.
      map.flow = ['multiValue', 'inCatalog', 'as', 'template'].some((key) => map.has(key)) && !map.has('columns');
    },
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });

  const keyAt = (path: string[], key: string): Scalar | undefined => {
    const map = document.getIn(path);
    const keys = isMap(map) ? map.items.map((pair) => pair.key).filter(isScalar) : [];
    return keys.find(({ value }) => value === key);
  };
  const comment = (path: string[], key: string, text: string): void =>
    void Object.assign(keyAt(path, key) ?? {}, { commentBefore: asComment([text]) });
  comment(['sources'], id, `No secret is kept here: each request brings its caller's own, in the header X-Auth-${id}.`);
  for (const [key, text] of Object.entries(survey.comments)) comment(['sources', id], key, text);
  comment([], 'catalogs', CATALOGS);
  Object.assign(keyAt([], 'catalogs') ?? {}, { spaceBefore: true });
  document.commentBefore = asComment([
    SCHEMA_LINE,
    'Written by `ecm-gateway init`. Every setting is in node_modules/ecm-gateway/docs/configuration.md.',
    ...notes.map((note) => `- ${note}`),
  ]);
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
}

function asComment(paragraphs: readonly string[]): string {
  return paragraphs.join('\n').replace(/^/gm, ' ');
}
