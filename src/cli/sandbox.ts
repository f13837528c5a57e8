import { stringify } from 'yaml';
import { startSandbox, type Distribution } from '../sandbox/index.js';
import { onShutdown } from './signals.js';

export interface SandboxFlags {
  port: number;
  entries: number;
  distribution: Distribution;
  latency: number;
  errorRate: number;
  rateLimitRate: number;
  cloudLimits: boolean;
}

/** All that it prints is one YAML document, so the output can be saved and passed to --config. */
export async function runSandbox({ port, entries, distribution, latency, ...faults }: SandboxFlags): Promise<void> {
  const sandbox = await startSandbox({ port, entries, distribution, faults: { ...faults, latencyMs: latency } });
  onShutdown(() => sandbox.close());

  const { config, users } = sandbox;
  if (faults.cloudLimits) {
    Object.assign(config.sources.archive, { callsPerMinute: 100, transfersPerMinute: 30, longTasks: 1 });
  }
  const signIn = ({ username, password }: typeof users.demo): string => `${username}/${password}`;
  console.log(
    [
      '# The sandbox is running. Save this as a file, and pass it to `ecm-gateway serve --config`.',
      `# Laserfiche: ${sandbox.laserfiche.url}`,
      `# Jamio: ${sandbox.jamio.url}`,
      `# Sign in to either as ${signIn(users.demo)}, or as ${signIn(users.guest)} to see less.`,
      `# For a serviceAccount, use ${signIn(users.service)}.`,
      stringify(config),
    ].join('\n'),
  );
}
