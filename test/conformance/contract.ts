import { Ajv, type ValidateFunction } from 'ajv';
import addFormats from 'ajv-formats';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

type Schema = Record<string, any>;
type Content = Record<string, { schema: Schema }>;

export interface Operation {
  parameters?: { name: string; in: string }[];
  requestBody?: { required?: boolean; content: Content };
  responses: Record<string, { content?: Content }>;
}

interface OpenApiFile {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

const ENTRY_TYPES = ['Document', 'Folder', 'Shortcut', 'RecordSeries'];
const KEPT_KEYWORDS = ['type', 'format', 'enum', 'required', 'minLength', 'maxLength', 'minimum', 'maximum'];

const contracts = new Map<string, Contract>();

export function contractFor(directory: string, version: string): Contract {
  const path = join(directory, `laserfiche-${version}.openapi.json`);
  const contract = contracts.get(path) ?? new Contract(JSON.parse(readFileSync(path, 'utf8')));
  contracts.set(path, contract);
  return contract;
}

/** One OpenAPI file, corrected in memory. Each schema is compiled when it is first needed. */
export class Contract {
  private readonly ajv = new Ajv({ allErrors: true, strict: false, validateSchema: false });
  private readonly validators = new Map<Schema, ValidateFunction>();
  private readonly registered = new Set<string>();
  private readonly routes: { pattern: RegExp; operations: Record<string, Operation> }[];

  constructor(private readonly file: OpenApiFile) {
    addFormats.default(this.ajv);
    correct(file);
    // Literal segments come first: Entries/ByPath is no entry id.
    this.routes = Object.entries(file.paths)
      .sort(([a], [b]) => a.split('{').length - b.split('{').length)
      .map(([path, operations]) => ({ pattern: patternOf(path), operations }));
  }

  find(method: string, path: string): Operation | undefined {
    const name = method.toLowerCase();
    return this.routes.find(({ pattern, operations }) => operations[name] && pattern.test(path))?.operations[name];
  }

  validate(schema: Schema, value: unknown, subject: string): string[] {
    const validator = this.validators.get(schema) ?? this.ajv.compile(this.toJsonSchema(schema));
    this.validators.set(schema, validator);
    if (validator(value)) return [];
    return (validator.errors ?? [])
      .filter(({ keyword }) => keyword !== 'if')
      .map(({ instancePath, message, params }) =>
        `${subject}${instancePath} ${message} ${params.additionalProperty ?? ''}`.trim(),
      );
  }

  private toJsonSchema(schema: Schema): Schema {
    const { nullable, ...rest } = schema;
    if (nullable) return { if: { type: 'null' }, else: this.toJsonSchema(rest) };
    if (schema.$ref) return this.reference(schema.$ref.split('/').pop());
    if (schema.oneOf?.length === 1) return this.toJsonSchema(schema.oneOf[0]);
    if (schema.allOf) return this.toJsonSchema(this.flattened(schema));

    const converted = Object.fromEntries(Object.entries(schema).filter(([keyword]) => KEPT_KEYWORDS.includes(keyword)));
    const { items, oneOf, properties, additionalProperties } = schema;
    if (items) converted.items = this.toJsonSchema(items);
    if (oneOf) converted.anyOf = oneOf.map((option: Schema) => this.toJsonSchema(option));
    if (properties) {
      const members = Object.entries<Schema>(properties).map(([name, member]) => [name, this.toJsonSchema(member)]);
      converted.properties = Object.fromEntries(members);
    }
    if (additionalProperties === false)
      Object.assign(converted, { additionalProperties, patternProperties: { '^@odata\\.': {} } });
    else if (additionalProperties) converted.additionalProperties = this.toJsonSchema(additionalProperties);
    return converted;
  }

  private reference(name: string): Schema {
    if (!this.registered.has(name)) {
      this.registered.add(name);
      this.ajv.addSchema(name === 'Entry' ? this.anyEntry() : this.toJsonSchema(this.named(name)), name);
    }
    return { $ref: name };
  }

  /** The subtype that `entryType` names. The file's own discriminator is misspelt and lacks RecordSeries. */
  private anyEntry(): Schema {
    return {
      type: 'object',
      required: ['entryType'],
      properties: { entryType: { enum: ENTRY_TYPES } },
      allOf: ENTRY_TYPES.map((type) => ({
        if: { properties: { entryType: { const: type } } },
        then: this.reference(type),
      })),
    };
  }

  /** A subtype as one closed object. As written, each half of an `allOf` rejects the other's properties. */
  private flattened(schema: Schema): Schema {
    if (schema.$ref) return this.flattened(this.named(schema.$ref.split('/').pop()));
    if (!schema.allOf) return schema;
    const parts: Schema[] = schema.allOf.map((part: Schema) => this.flattened(part));
    return {
      type: 'object',
      additionalProperties: false,
      required: parts.flatMap((part) => part.required ?? []),
      properties: Object.assign({}, ...parts.map((part) => part.properties)),
    };
  }

  private named(name: string): Schema {
    const schema = this.file.components.schemas[name];
    if (!schema) throw new Error(`The OpenAPI file has no schema ${name}.`);
    return schema;
  }
}

function correct({ paths, components: { schemas } }: OpenApiFile): void {
  // The wire has "entryType"; the file demands "entry Type".
  schemas.Entry!.required = ['entryType'];

  // By the file's own descriptions, only the first batch of upload URLs needs a file name and type.
  if (schemas.CreateMultipartUploadUrlsRequest) schemas.CreateMultipartUploadUrlsRequest.required = ['numberOfParts'];

  // The file gives v2's import no status for a name clash. The other routes that create an entry answer 409.
  const responses = paths['/v2/Repositories/{repositoryId}/Entries/{entryId}/Folder/Import']?.post?.responses;
  if (responses) responses[409] = responses[400]!;
}

function patternOf(path: string): RegExp {
  return new RegExp(`^${path.replaceAll('.', '\\.').replace(/\{\w+\}/g, '[^/]+')}$`);
}
