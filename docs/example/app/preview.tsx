import { useApolloClient, useQuery } from '@apollo/client/react';
import { useState } from 'react';
import { Problem } from './display.js';
import { FilesDocument, type FilesQuery } from './generated.js';

const firstFile = (data?: FilesQuery) => (data?.entry?.__typename === 'Document' ? data.entry.files?.[0] : undefined);

export function Preview({ entryId }: { entryId: string }) {
  // Links expire, so they stay out of the cache, and a download asks for a new one.
  const options = { variables: { id: entryId }, fetchPolicy: 'no-cache' } as const;
  const { data, loading, error } = useQuery(FilesDocument, options);
  const [downloadError, setDownloadError] = useState<Error>();
  const client = useApolloClient();

  async function download() {
    setDownloadError(undefined);
    const file = firstFile((await client.query({ query: FilesDocument, ...options })).data);
    if (!file) throw new Error('The file has been removed.');
    location.assign(file.url);
  }

  const file = firstFile(data);
  if (loading || error) return <Problem error={error} />;
  if (!file) return <p>It has no file.</p>;
  return (
    <>
      {file.inlineUrl ? <iframe title="Preview" src={`${file.inlineUrl}#toolbar=0`} /> : <p>No preview.</p>}
      <button onClick={() => download().catch(setDownloadError)}>Download {file.name}</button>
      <Problem error={downloadError} />
    </>
  );
}
