import { fail, ok, type Reply } from '../../http/messages.js';
import { entryOf } from '../access.js';
import type { Context, Route } from '../context.js';

const READING = ['Browse', 'Read', 'SeeAnnotations'];
const WRITING = [
  'WriteContent',
  'AddPage',
  'RemovePage',
  'Annotate',
  'WriteMetadata',
  'Rename',
  'Delete',
  'CreateFolder',
  'CreateDocument',
];

export const rightsRoutes: Route[] = [
  rightsRoute('GET Entries/{entryId}/Rights', (context) => {
    const { deniedRights = [] } = entryOf(context);
    const granted = context.session.account.limited ? READING : [...READING, ...WRITING];
    return { rights: granted.filter((right) => !deniedRights.includes(right)) };
  }),
  rightsRoute('GET SessionRights', ({ session }) => ({
    privileges: { EntryAccess: false, RecordManager: false },
    featureRights: { Search: true, Import: !session.account.limited },
  })),
];

function rightsRoute(v2: string, answer: (context: Context) => object): Route {
  const handle = (context: Context): Reply => {
    if (context.settings.deviations.lacksRightsRoutes) fail(404, `There is no route ${v2}.`);
    return ok({ ...answer(context), isReadOnly: context.session.account.limited ?? false });
  };
  return { v2, handle };
}
