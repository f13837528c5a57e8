import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

declare module 'vitest' {
  interface ProvidedContext {
    /** Whether a test should take its long form: more random cases, larger files. */
    isThorough: boolean;
    /** Removed when the run ends. */
    scratchFolder: string;
  }
}

const NOT_VALIDATED =
  "Requests to Laserfiche were not validated. Set LASERFICHE_OPENAPI_DIR to the folder of the vendor's OpenAPI files.";

/** Once for a run, however many projects it has. */
export function setup(project: TestProject) {
  if (!project.isRootProject()) return;
  const scratchFolder = mkdtempSync(join(tmpdir(), 'gateway-tests-'));
  project.provide('scratchFolder', scratchFolder);
  return () => {
    rmSync(scratchFolder, { recursive: true });
    // After the results, where it is seen.
    if (!process.env.LASERFICHE_OPENAPI_DIR) project.vitest.logger.warn(NOT_VALIDATED);
  };
}
