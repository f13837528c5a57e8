/** Starts one of the editor's workers, which the build puts beside this script. */
export function getWorker(_id: string, language: string): Worker {
  const name = language === 'graphql' || language === 'json' ? language : 'editor';
  return new Worker(new URL(`${name}.worker.js`, import.meta.url), { type: 'module' });
}
