/** Starts one of the editor's workers, which the build puts beside this script. */
export function getWorker(_id: string, language: string): Worker {
  const name = language === 'graphql' || language === 'json' ? language : 'editor';
  // The query names the build, which lets the browser keep the file.
  const { href, search } = new URL(import.meta.url);
  return new Worker(new URL(`${name}.worker.js${search}`, href), { type: 'module' });
}
