/** Ways in which a real server might depart from the documents. All are off by default. */
export interface LaserficheDeviations {
  /** `\"` does not escape a quote in a search. */
  noQuoteEscaping?: boolean;
  /** `A - B` is a syntax error. */
  refusesNot?: boolean;
  /** A search reads `2026-03-04` as the third of April. */
  misreadsIsoDates?: boolean;
  /** A search reads `03/04/2026` as the third of April. */
  readsDayFirst?: boolean;
  /** A search takes `yyyy-mm-dd` for Created and Modified only. */
  refusesOtherIsoDates?: boolean;
  /** Rows come by id. */
  ignoresOrderBy?: boolean;
  /** Text is sorted and compared without its punctuation, spaces and accents. */
  ignoresPunctuation?: boolean;
  /** A simple search takes its 100 rows by id, and only then sorts them. */
  cutsBeforeSorting?: boolean;
  /** The time of day in a search is a syntax error, is passed over, or is read without its seconds. */
  searchTimes?: 'refused' | 'ignored' | 'toTheMinute';
  /** On v1: searches refuse `$top` and `$skip`, `$count` with `$top` counts the page, DELETE needs a JSON body. */
  v1Quirks?: boolean;
  /** An import succeeds without setting its fields. */
  importDropsFields?: boolean;
  /** PUT Template leaves alone the values of fields that the old and the new template share. */
  templateKeepsCommonValues?: boolean;
  /** On v1: the values of a field are numbered from 0. */
  positionsFromZero?: boolean;
  /** On v1: a finished task or search answers 302, to its result. */
  redirectsV1Tasks?: boolean;
  /** A Time field reads `2:05:00 PM`. */
  twelveHourTimes?: boolean;
  /** An error is `{ error: { code, message } }`. */
  nestsErrors?: boolean;
  /** Files come in gzip, and so does JSON when that is asked for. */
  compresses?: boolean;
  /** Links name this origin, as they do behind a proxy. */
  innerOrigin?: string;
  /** An empty page comes before each page but the first. */
  emptyPages?: boolean;
  /** Every simple search ends with this status, as if at its time limit. */
  simpleSearchTimesOut?: number;
  /** The same for every export but ExportAsync. */
  exportTimesOut?: number;
  /** Without one, they answer 401. */
  exportLinksNeedToken?: boolean;
  /** An older v2 server, which tells neither an entry's rights nor a session's. */
  lacksRightsRoutes?: boolean;
  /** Each token route takes only the grant that the vendor's sign-in guide gives it. */
  guideTokenRoutes?: boolean;
  /** How far the clock that checks a service principal is ahead of ours. */
  clockOffsetSeconds?: number;
}

export interface LaserficheSettings {
  /**
   * `cloud` takes no passwords. `self-hosted` lacks `/oauth`, pages, `PATCH Document`, chunked upload, `ExportAsync`,
   * version control (404), `imageFiles` and empty imports (400). By default the server has all that either has.
   */
  hosting?: 'cloud' | 'self-hosted';
  /** The largest file in a single-request import or update; more gets 413. Default 100 MB. */
  maxImportBytes: number;
  /** The smallest part of a chunked upload, the last aside. Default 5 MB. */
  minChunkBytes: number;
  /** How long a search, copy, delete or assembly runs. Default 0. */
  taskMs: number;
  /** How long GET Tasks waits for a running task. Default 60,000. */
  longPollMs: number;
  /** The life of an access token. Default 900. */
  tokenSeconds: number;
  /** A token that is not used for this long stops working. Default 900. */
  idleSeconds: number;
  /** With this many live tokens, a sign-in gets error 9030. No limit by default. */
  maxSessions: number;
  /** Open searches per user. Default 2. */
  searchSlots: number;
  /** A longer search command gets 413. No limit by default. */
  maxSearchLength: number;
  /** Whether a delete needs audit reason 1 or 2, and an export 3. Default false. */
  requireAuditReason: boolean;
  /** Where the code flow may redirect to, besides any loopback address. */
  redirectUris: string[];
  deviations: LaserficheDeviations;
}

export const REPOSITORY = 'Archive';
export const BASE_PATH = '/LFRepositoryAPI';

export function defaultSettings(): LaserficheSettings {
  return {
    maxImportBytes: 100 * 2 ** 20,
    minChunkBytes: 5 * 2 ** 20,
    taskMs: 0,
    longPollMs: 60_000,
    tokenSeconds: 900,
    idleSeconds: 900,
    maxSessions: Infinity,
    searchSlots: 2,
    maxSearchLength: Infinity,
    requireAuditReason: false,
    redirectUris: [],
    deviations: {},
  };
}
