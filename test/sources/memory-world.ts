import { afterAll, beforeAll } from 'vitest';
import { startSandbox, type Gateway, type Sandbox } from '../../src/index.js';
import { startGatewayWith } from '../../src/server/gateway.js';
import { SOURCE_KINDS } from '../../src/sources/registry.js';
import { Client } from '../harness.js';
import { memory } from './memory-kind.js';

export const WITH_MEMORY = [...SOURCE_KINDS, memory];

export const NOTES = {
  kind: 'memory',
  template: 'Note',
  fields: {
    Author: { type: 'text' },
    Net: { type: 'decimal' },
    Due: { type: 'date' },
    Topics: { type: 'text', multiValue: true },
  },
  rows: Array.from({ length: 130 }, (_, index) => ({
    name: `Note ${index + 1}`,
    createdAt: new Date(Date.UTC(2026, 0, 1 + ((index * 37) % 50))).toISOString(),
    values: { Author: [`Author ${index % 7}`], Net: [`${index}.5`], Due: ['2026-03-29'], Topics: ['a', 'b'] },
  })),
};

/** A gateway that has the in-memory source `notes` beside the sandbox's two. */
export function sharedMemoryWorld() {
  const client = new Client();
  let sandbox: Sandbox;
  let gateway: Gateway;
  beforeAll(async () => {
    sandbox = await startSandbox();
    const sources = { ...(sandbox.config.sources as object), notes: NOTES };
    const settings = { sources, server: { logLevel: 'silent' } };
    gateway = await startGatewayWith(WITH_MEMORY, settings, { port: 0 });
    client.url = gateway.url;
  });
  afterAll(async () => {
    await gateway.close();
    await sandbox.close();
  });
  return client;
}
