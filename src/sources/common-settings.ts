import { z } from 'zod';
import { flag, httpUrl, seconds, section, text, timeZone, wholeNumber } from '../config/settings.js';

/** The settings of any source that is called over HTTP. */
export const commonSettings = {
  url: httpUrl.describe('The root of the REST API.'),
  timeZone: timeZone.default('UTC').describe('The zone of date-times that carry none.'),
  timeoutSeconds: seconds.default(30).describe('The most that one call may take, with its waiting and retries.'),
  callsPerMinute: wholeNumber().optional().describe('Default: 100 on Laserfiche Cloud, no limit elsewhere.'),
  shareReads: flag.default(true).describe('Identical reads in flight under one credential share one call.'),
  formulas: z
    .record(text, z.record(text, z.union([text, section({ formula: text, readOnly: flag.default(true) })])))
    .default({})
    .describe('Template, then field, then formula.'),
};
