import { Ctx, FieldResolver, ID, Query, Resolver, Root } from 'type-graphql';
import { badInput, quote } from '../../model/errors.js';
import { joinId, localIdOf, sourceIdOf } from '../../model/ids.js';
import { findNamed } from '../../model/names.js';
import type { Source } from '../../model/source.js';
import { cascadingIn, type FieldChoices } from '../../model/template.js';
import type { Lookups } from '../../query/lookups.js';
import { FieldCheck } from '../../writes/field-check.js';
import { prepareFields } from '../../writes/prepare-fields.js';
import type { Context } from '../context.js';
import { OptionalArg, RequiredArg } from '../decorators.js';
import { FieldInput } from '../inputs/writes.js';
import { FieldChoicesType, FieldDefinitionType, TemplateType } from '../types/definitions.js';
import { EntryFieldType } from '../types/entry.js';
import { SourceType } from '../types/source.js';
import type { ShownField } from './fields.js';

export function templateOf(sourceId: string, name: string): TemplateType {
  return { id: joinId(sourceId, name), sourceId, name };
}

export async function findTemplate(lookups: Lookups, id: string): Promise<TemplateType | null> {
  const source = lookups.source(sourceIdOf(id));
  const name = localIdOf(id);
  if (!name) throw badInput(`Expected the id of a template, such as "${source.id}:Invoice", but got ${quote(id)}.`);
  const template = findNamed(await lookups.client(source.id).templates([name]), name);
  return template ? templateOf(source.id, template.name) : null;
}

@Resolver(() => TemplateType)
export class TemplateResolver {
  @Query(() => [TemplateType], {
    description: "Laserfiche's templates, and the Jamio models that the configuration declares.",
  })
  async templates(
    @Ctx() { lookups }: Context,
    @OptionalArg('sources', () => [ID], 'Default: all of them.') sources?: string[] | null,
  ): Promise<TemplateType[]> {
    const lists = lookups.sourcesNamed(sources).map(async ({ id }) => {
      const templates = await lookups.client(id).templates();
      return templates.map(({ name }) => templateOf(id, name));
    });
    return (await Promise.all(lists)).flat();
  }

  @Query(() => TemplateType, { nullable: true, description: 'Null when there is no such template.' })
  template(
    @Ctx() { lookups }: Context,
    @RequiredArg('id', () => ID, 'Such as `archive:Invoice`.') id: string,
  ): Promise<TemplateType | null> {
    return findTemplate(lookups, id);
  }

  @FieldResolver(() => SourceType, { description: 'Where it is defined.' })
  source(@Root() { sourceId }: TemplateType, @Ctx() { lookups }: Context): Source {
    return lookups.source(sourceId);
  }

  @FieldResolver(() => String, { nullable: true, description: 'What it is for.' })
  async description(@Root() { sourceId, name }: TemplateType, @Ctx() { lookups }: Context): Promise<string | null> {
    return findNamed(await lookups.client(sourceId).templates([name]), name)?.description ?? null;
  }

  @FieldResolver(() => [FieldDefinitionType], { nullable: true, description: "Its fields, in the template's order." })
  async fields(
    @Root() { sourceId, name }: TemplateType,
    @Ctx() { lookups, services }: Context,
  ): Promise<FieldDefinitionType[]> {
    const formulas = services.formulas.of(sourceId, name);
    const definitions = await lookups.client(sourceId).templateFields(name);
    return definitions.map((definition) => ({
      ...definition,
      formula: formulas?.formulaOf(definition.name),
      group: definition.groupName ?? definition.group,
      dependsOn: definition.dependsOn ?? [],
    }));
  }

  @FieldResolver(() => [FieldChoicesType], {
    nullable: true,
    description:
      'The choices of its cascading fields, given the values so far. This costs a call. Null without CASCADING_CHOICES.',
  })
  async choices(
    @Root() { sourceId, name: template }: TemplateType,
    @Ctx() { lookups }: Context,
    @RequiredArg('fields', () => [FieldInput], 'The values so far. Of a table, give one row.') inputs: FieldInput[],
    @OptionalArg('entry', () => ID, 'The entry being edited. Its values stand in for those not given.')
    id?: string | null,
  ): Promise<FieldChoices[] | null> {
    const [source, client] = [lookups.source(sourceId), lookups.client(sourceId)];
    if (!client.choices) return null;
    if (id != null && lookups.sourceOfEntry(id) !== source) {
      throw badInput(`entry expects an entry of source "${sourceId}", but got ${quote(id)}.`);
    }
    const definitions = await client.templateFields(template);
    const cascading = cascadingIn(definitions);
    const others = inputs.map(({ name }) => name).filter((name) => !findNamed(definitions, name));
    const independent = others.length > 0 ? await lookups.independentFields(sourceId, others) : [];
    // A form is half filled in, so only the values that matter here have to be right.
    const matters = ({ name }: FieldInput): boolean =>
      !!findNamed(cascading, name) || !findNamed([...definitions, ...independent], name);
    const check = new FieldCheck(
      source,
      definitions.map((definition) => ({ ...definition, choices: undefined })),
    );
    const given = check.read(inputs.filter(matters));
    check.finish();
    if (cascading.length === 0) return [];

    const parents = [...new Set(cascading.flatMap(({ dependsOn }) => dependsOn ?? []))];
    const lacksParent = parents.some((name) => !findNamed(given, name));
    const stored = id && lacksParent ? await lookups.fields(await lookups.existingEntry(id)) : [];
    const values = parents.flatMap((name) => findNamed(given, name) ?? findNamed(stored, name) ?? []);
    return client.choices(template, values, id ?? undefined);
  }

  @FieldResolver(() => [EntryFieldType], {
    nullable: true,
    description:
      'The values that a write of these fields would store, formulas applied. Writes nothing, and requires no field.',
  })
  async preview(
    @Root() { sourceId, name: template }: TemplateType,
    @Ctx() { lookups, services }: Context,
    @RequiredArg('fields', () => [FieldInput], 'As for `createDocument`.') inputs: FieldInput[],
  ): Promise<ShownField[]> {
    const write = { source: lookups.source(sourceId), template, inputs, mode: { type: 'preview' } } as const;
    const { fields, ownDefinitions } = await prepareFields(lookups, services.formulas, write);
    const own = ownDefinitions.map(({ name, type }) => findNamed(fields, name) ?? { name, type, cells: [] });
    const all = [...own, ...fields.filter((field) => !own.includes(field))];
    return all.map((field) => ({ ...field, previewOf: { sourceId, templateName: template } }));
  }
}
