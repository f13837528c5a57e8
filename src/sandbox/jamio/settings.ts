/** Ways in which a real server might depart from our reading of the documents. All are off by default. */
export interface JamioDeviations {
  caseSensitiveText?: boolean;
  /** As in SQL, a blank fails a negated test too. */
  negationDropsBlanks?: boolean;
  ignoresOrdering?: boolean;
  /** Rows that the ordering leaves tied come in a new order on each call. */
  shufflesTies?: boolean;
  /** The most rows in a page, in place of 500. */
  pageCap?: number;
  /** Catalogs are at `{type}/List`. */
  movedCatalog?: boolean;
  /** Downloads are at `Data/{id}/Attachment/{attachmentId}/Content`. */
  movedDownload?: boolean;
}

export interface JamioSettings {
  deviations: JamioDeviations;
}

export const BASE_PATH = '/api';
export const AREA = 'acme';
export const REPOSITORY_ID = '0123456789ABCDEF0123456789ABCDEF';
export const TIME_ZONE = 'Europe/Rome';
