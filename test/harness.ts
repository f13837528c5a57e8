import { request } from 'node:http';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startGateway, startSandbox, type Gateway, type Sandbox, type SandboxOptions } from '../src/index.js';
import { violationsOf } from './conformance/openapi.js';

export type Headers = Record<string, string>;

export interface WorldOptions {
  sandbox?: SandboxOptions;
  /** Changes the configuration, and the sandbox's data, before the gateway starts. */
  configure?: (config: any, sandbox: Sandbox) => void;
  /** For a sandbox that departs from the OpenAPI files on purpose, and for tests that make very many calls. */
  skipsContract?: boolean;
}

export function basic({ username, password }: { username: string; password: string }) {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

export function signedInAs(username: string, password = username): Headers {
  const login = basic({ username, password });
  return { 'x-auth-archive': login, 'x-auth-works': login };
}

export const DEMO = signedInAs('demo');
export const GUEST = signedInAs('guest');

/** Talks to one gateway over HTTP, as `demo` unless other headers are given. */
export class Client {
  constructor(public url = '') {}

  /** The whole result: data, errors and extensions. */
  async run(query: string, variables?: object, headers = DEMO): Promise<any> {
    const response = await fetch(`${this.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify({ query, variables }),
    });
    return response.json();
  }

  /** The data of a result that has no errors. */
  async data(query: string, variables?: object, headers = DEMO): Promise<any> {
    const { data, errors } = await this.run(query, variables, headers);
    expect(errors).toBeUndefined();
    return data;
  }

  /** The first error, with its extensions spread into it. */
  async error(query: string, variables?: object, headers = DEMO): Promise<any> {
    const result = await this.run(query, variables, headers);
    expect(result.errors, `expected an error, but got ${JSON.stringify(result.data)}`).toBeDefined();
    const [{ extensions, ...error }] = result.errors;
    return { ...error, ...extensions };
  }

  /**
   * Sends an operation, and returns the function by which its caller leaves. An aborted `fetch` would do, but on
   * Node 22 it leaves a new, silent connection behind, for which a gateway that closes waits.
   */
  sendAndLeave(query: string) {
    const headers = { 'content-type': 'application/json', ...DEMO };
    const sent = request(`${this.url}/graphql`, { method: 'POST', headers, agent: false });
    const outcome = new Promise<string>((resolve) =>
      sent.on('response', () => resolve('answered')).on('error', () => resolve('left')),
    );
    sent.end(JSON.stringify({ query }));
    return () => (sent.destroy(), outcome);
  }

  /** A multipart request. `files` maps a path below `variables` to its file, in the order of sending. */
  async upload(query: string, variables: object, files: Record<string, File>, headers = DEMO): Promise<any> {
    const response = await fetch(`${this.url}/graphql`, {
      method: 'POST',
      headers: { 'apollo-require-preflight': 'true', ...headers },
      body: multipartOf(query, variables, files),
    });
    return response.json();
  }
}

export function multipartOf(query: string, variables: object, files: Record<string, File>) {
  const form = new FormData();
  const paths = Object.keys(files);
  form.set('operations', JSON.stringify({ query, variables }));
  form.set('map', JSON.stringify(Object.fromEntries(paths.map((path, index) => [index, [`variables.${path}`]]))));
  paths.forEach((path, index) => form.set(String(index), files[path]!));
  return form;
}

/** A sandbox and a gateway over it. Every Laserfiche call between them is checked against the vendor's OpenAPI files. */
export class World extends Client {
  sandbox!: Sandbox;
  gateway!: Gateway;
  config: any;
  readonly logs: string[] = [];
  private readonly violations: string[] = [];
  private readonly gateways: Gateway[] = [];

  async start({ sandbox, configure, skipsContract }: WorldOptions = {}) {
    this.sandbox = await startSandbox(sandbox);
    if (!skipsContract) this.sandbox.laserfiche.onCall((call) => this.violations.push(...violationsOf(call)));
    this.config = { ...structuredClone(this.sandbox.config), server: {}, limits: {} };
    configure?.(this.config, this.sandbox);
    this.gateway = await this.startGateway();
    this.url = this.gateway.url;
    return this;
  }

  /** Another gateway with the same configuration. */
  async replica() {
    return new Client((await this.startGateway()).url);
  }

  /** The calls that the back ends get while `work` runs, as "METHOD path". */
  async callsDuring(work: () => Promise<unknown>) {
    const calls = { archive: [] as string[], works: [] as string[] };
    const record = (into: string[]) => (call: { method: string; path: string }) =>
      void into.push(
        `${call.method} ${call.path.replace(/^.*\/Repositories\/\w+\/|^\/api\/([0-9A-F]{32}\/)?/, '').split('?')[0]}`,
      );
    const stops = [
      this.sandbox.laserfiche.onCall(record(calls.archive)),
      this.sandbox.jamio.onCall(record(calls.works)),
    ];
    await work().finally(() => stops.forEach((stop) => stop()));
    return calls;
  }

  async close() {
    await Promise.all(this.gateways.map((gateway) => gateway.close()));
    await this.sandbox.close();
    expect(this.violations).toEqual([]);
    expect(this.logs.filter((line) => line.includes('"internal error"'))).toEqual([]);
  }

  private async startGateway() {
    const gateway = await startGateway(this.config, { port: 0, log: { write: (line) => void this.logs.push(line) } });
    this.gateways.push(gateway);
    return gateway;
  }
}

/** A world for the running test alone. */
export async function startWorld(options?: WorldOptions) {
  const world = await new World().start(options);
  onTestFinished(() => world.close());
  return world;
}

/** The same with only the fixed sample entries, which starts in half the time. */
export function smallWorld(options?: WorldOptions) {
  return startWorld({ ...options, sandbox: { entries: 0, ...options?.sandbox } });
}

/** A world that the tests of a file or a `describe` share. */
export function sharedWorld(options?: WorldOptions) {
  const world = new World();
  beforeAll(async () => void (await world.start(options)));
  afterAll(() => world.close());
  return world;
}
