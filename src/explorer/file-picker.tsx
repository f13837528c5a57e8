import { Button, useGraphiQL } from '@graphiql/react';
import { useEffect, useState, type ReactNode } from 'react';
import { attach } from './transport.js';
import { uploadPlaces } from './uploads.js';

/** Offers a file for each `Upload` in the variables of the operation that would run. Each tab has its own files. */
export function FilePicker(): ReactNode {
  const schema = useGraphiQL((state) => state.schema);
  const tabId = useGraphiQL(({ tabs, activeTabIndex }) => tabs[activeTabIndex]?.id);
  const operation = useGraphiQL(
    ({ operations, operationName }) => operations?.find(({ name }) => name?.value === operationName) ?? operations?.[0],
  );
  const [picked, setPicked] = useState<Record<string, File[]>>({});
  const places = (schema && operation ? uploadPlaces(schema, operation) : []).map((place) => {
    const label = `$${place.path.join('.')}`;
    const key = `${tabId} ${operation?.name?.value} ${label}`;
    return { ...place, label, key, files: picked[key] ?? [] };
  });
  useEffect(() => attach(operation?.name?.value, places));

  if (places.length === 0) return null;
  return (
    <section aria-label="Files to send">
      <h3>Files to send</h3>
      {places.map(({ key, label, isList, files }) => (
        <div key={key} className="file">
          <code>{label}</code>
          {files.length > 0 ? (
            <>
              <span>{files.map(({ name }) => name).join(', ')}</span>
              <Button type="button" onClick={() => setPicked({ ...picked, [key]: [] })}>
                Remove
              </Button>
            </>
          ) : (
            <input
              type="file"
              aria-label={label}
              multiple={isList}
              onChange={({ target }) => setPicked({ ...picked, [key]: [...(target.files ?? [])] })}
            />
          )}
        </div>
      ))}
    </section>
  );
}
