import type { TestProject } from 'vitest/node';

/** Says after the results, and once for all projects, what a green run has not shown. */
export function setup(project: TestProject) {
  if (process.env.LASERFICHE_OPENAPI_DIR || !project.isRootProject()) return;
  return () =>
    project.vitest.logger.warn(
      "Requests to Laserfiche were not validated. Set LASERFICHE_OPENAPI_DIR to the folder of the vendor's OpenAPI files.",
    );
}
