import { z } from 'zod';
import { asError, hasCode } from '../../../model/errors.js';
import type { WriteProgress } from '../../write-progress.js';
import type { Api } from '../api.js';
import { entryRoute } from '../ids.js';

/** Reading the document's state, checking it out and checking it in. */
export const ONE_VERSION_CALLS = 3;
/** A link belongs to two entries, and undoing one's check-out is not known to take it back. */
export const CHANGED_LINKS = 'changed the links';

const flag = z.boolean().nullish();
const text = z.string().nullish();
const documentState = z.object({ isUnderVersionControl: flag, isCheckedOut: flag, isLocked: flag });
const lockInfo = z.object({ comment: text, extent: text });

/**
 * Runs steps that would each make a version inside one check-out, which a failure undoes. A check-out or a lock that
 * the caller already has stays as it is.
 */
export async function asOneVersion(
  api: Api,
  id: string,
  progress: WriteProgress,
  steps: () => Promise<void>,
): Promise<void> {
  const state = await progress.check(
    () => api.json({ route: entryRoute(id) }, documentState),
    'could not read the document',
  );
  if (!state.isUnderVersionControl || state.isCheckedOut) return steps();

  const wasLocked = state.isLocked === true;
  const post = (action: string, json: object): Promise<void> =>
    api.write('POST', entryRoute(id, `Document/${action}`), json);
  const before = progress.stepCount;
  try {
    await progress.run('checked the document out', () => post('CheckOut', { lock: !wasLocked }));
    await steps();
    await progress.run('checked the document in', () => post('CheckIn', { unlock: !wasLocked }));
  } catch (error) {
    const failure = hasCode(error, 'PARTIAL_WRITE') && error.cause instanceof Error ? error.cause : asError(error);
    const isCheckedOut = progress.stepCount > before;
    if (!isCheckedOut && !hasCode(failure, 'OUTCOME_UNKNOWN')) throw error;

    // Detached, so that a shutdown which cut the steps off does not cut this off too.
    const stuck = await undoCheckOut(api.detached(), id, wasLocked).catch(asError);
    if (stuck && !isCheckedOut) throw error;
    if (stuck) throw progress.partial(`then failed (${failure.message}) and could not undo that: ${stuck.message}`);
    if (progress.takeBackTo(before).includes(CHANGED_LINKS)) progress.did(CHANGED_LINKS);
    await progress.check(() => Promise.reject(failure), 'could not change the document');
  }
}

/** Undoing has no way to keep a lock, so the caller's is taken again. */
async function undoCheckOut(api: Api, id: string, wasLocked: boolean): Promise<void> {
  const route = entryRoute(id, 'Document/Lock');
  const lock = wasLocked ? await api.json({ route }, lockInfo).catch(() => ({})) : undefined;
  await api.write('POST', entryRoute(id, 'Document/UndoCheckOut'));
  if (lock && !(await api.json({ route: entryRoute(id) }, documentState)).isLocked) {
    await api.write('POST', route, lock);
  }
}
