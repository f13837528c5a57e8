import { encodeText } from '../http/call.js';
import type { JamioConfig } from './settings.js';

/** Routes that the vendor's pages state. */
const DOCUMENTED = {
  readData: 'Data/{id}',
  attachmentInfo: 'Data/{id}/Attachment/Info',
  identityCatalog: 'Identity/Catalog',
  publishEvent: 'Event/Custom',
};

/** Routes inferred from those of other resource types. A source's `routes` replaces any of them. */
const INFERRED = {
  dataCatalog: 'Data/Catalog',
  resourceCatalog: '{type}/Catalog',
  readResource: '{type}/{id}',
  newData: 'Data/New?modelUrl={modelUrl}',
  createData: 'Data',
  updateData: 'Data/{id}',
  deleteData: 'Data/{id}',
  uploadAttachment: 'Data/{id}/Attachment?fileName={fileName}',
  downloadAttachment: 'Data/{id}/Attachment/{attachmentId}',
  deleteAttachment: 'Data/{id}/Attachment/{attachmentId}',
} satisfies Required<JamioConfig['routes']>;

export type RouteName = keyof typeof DOCUMENTED | keyof typeof INFERRED;

export type RouteValues = Partial<
  Record<'repository' | 'type' | 'id' | 'attachmentId' | 'modelUrl' | 'fileName', string>
>;

/** The path below the API's root. It starts with the resource's repository, else the configured one, else none. */
export function pathOf(config: JamioConfig, name: RouteName, values: RouteValues = {}): string {
  const routes = { ...DOCUMENTED, ...INFERRED, ...config.routes };
  const repository = values.repository ?? config.repository;
  const filled = routes[name]
    .replace(/^\/?(\{repositoryId\}\/)?/, '')
    .replace(/\{(\w+)\}/g, (_, key: keyof RouteValues) => encodeText(values[key] ?? ''));
  return repository ? `${encodeText(repository)}/${filled}` : filled;
}
