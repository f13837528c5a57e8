import { badInput, hasCode } from '../../../model/errors.js';
import type { Writes } from '../../../model/source.js';
import { WriteProgress } from '../../write-progress.js';
import type { Api } from '../api.js';
import type { Definitions } from '../definitions.js';
import { entryRoute, parseFileId } from '../ids.js';
import { Metadata } from '../metadata.js';
import { runTask } from '../tasks.js';
import { Bulk } from './bulk.js';
import { importDocument } from './import.js';
import { replaceTemplate } from './merge-fields.js';
import { Update } from './update.js';

export function writesOf(api: Api, definitions: Definitions): Writes {
  const { dialect } = api.server;
  return {
    createDocument: (document) => importDocument(api, document),
    update: (entry, changes) => new Update(api, definitions, entry, changes).apply(),
    bulk: new Bulk(api, definitions),
    async checkCredential() {
      // The list is kept for each credential, so this seldom takes a call.
      await definitions.templates().catch((error: unknown) => {
        if (!hasCode(error, 'FORBIDDEN')) throw error;
      });
    },
    async removeFile(fileId) {
      const { entryId, page } = parseFileId(fileId);
      if (page) throw badInput(`removeFile expects the id of a file, but ${fileId} is the image of a page.`);
      await api.write('DELETE', entryRoute(entryId, dialect.edoc));
    },
    setTemplate(entry, template, fields) {
      if (template === null) return api.write('DELETE', entryRoute(entry.id, dialect.template));
      const progress = new WriteProgress(api.server.id, entry.id, api.principal.caller.write);
      return replaceTemplate({ definitions, metadata: new Metadata(api, entry.id), progress }, template, fields);
    },
    async deleteEntry(id, auditReason) {
      const auditReasonId = auditReason ? await definitions.auditReasonId('DeleteEntry', auditReason) : undefined;
      const json = { auditReasonId, [dialect.auditCommentProperty]: auditReason };
      const task = await runTask(api, { method: 'DELETE', route: entryRoute(id), json });
      return { ...task, entryId: null };
    },
  };
}
