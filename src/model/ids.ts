/** Every id in the API is `<source id>:<the source's own id>`. */
export function joinId(sourceId: string, localId: string | number): string {
  return `${sourceId}:${localId}`;
}

/** The source that an id names. An id without a colon is a source's own. */
export function sourceIdOf(id: string): string {
  const colon = id.indexOf(':');
  return colon < 0 ? id : id.slice(0, colon);
}

export function localIdOf(id: string): string {
  return id.slice(sourceIdOf(id).length + 1);
}
