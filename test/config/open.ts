import { checkConfig, loadConfig } from '../../src/config/load.js';
import { SOURCE_KINDS } from '../../src/sources/registry.js';
import { temporaryFile } from '../processes.js';

/** A configuration file's content, read and checked as a gateway would. */
export async function openConfig(content: string | Buffer, environment: Record<string, string | undefined>) {
  return checkConfig(await loadConfig(temporaryFile(content), environment), SOURCE_KINDS);
}
