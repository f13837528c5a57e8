import { ACCOUNTS } from '../../accounts.js';
import { fail, ok, type Reply } from '../../http/messages.js';
import { recordOf, type Context, type Route } from '../context.js';
import { resourceDate } from '../dates.js';
import { SYSTEM_USER, type Reference } from '../model.js';
import { recordJson, resourceHeader } from '../resource-json.js';

export const resourceRoutes: Route[] = [
  { on: 'GET Notification/{id}', handle: getNotification },
  {
    on: 'GET HumanTask/{id}',
    handle: (context) => ok(recordJson(recordOf(context, 'HumanTask'), context.settings.deviations)),
  },
  { on: 'GET Identity/{id}', handle: getIdentity },
];

function getNotification({ store, session, params: { id = '' } }: Context): Reply {
  const notification = store.notifications.get(id) ?? fail(404, `There is no Notification ${id}`);
  if (notification.to !== session.account.username) fail(403, `Notification ${id} is for another user`);
  return ok({
    ...resourceHeader('Notification', id, notification.subject),
    IdentityId: idOf(store.identity(notification.to)),
    Message: notification.message,
    ReceivedDate: resourceDate(notification.received),
    Source: notification.source,
    Unread: notification.unread,
    From: notification.from,
    References: notification.references,
    NotificationType: 0,
  });
}

function getIdentity({ store, params: { id = '' } }: Context): Reply {
  const identities = [SYSTEM_USER, ...Object.values(ACCOUNTS).map(({ username }) => store.identity(username))];
  const identity = identities.find((known) => idOf(known) === id) ?? fail(404, `There is no Identity ${id}`);
  return ok(resourceHeader('Identity', id, identity.Name));
}

function idOf({ Url }: Reference): string {
  return Url.slice(Url.lastIndexOf('/') + 1);
}
