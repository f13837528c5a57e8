/** Ways in which a real server might depart from our reading of the documents. All are off by default. */
export interface JamioDeviations {
  caseSensitiveText?: boolean;
  /** As in SQL, a blank fails a negated test too. */
  negationDropsBlanks?: boolean;
  /** Rows come in the order of their creation. */
  ignoresOrdering?: boolean;
  /** Rows that the ordering leaves tied come in a new order on each call. */
  shufflesTies?: boolean;
  /** The most rows in a page, in place of 500. */
  pageCap?: number;
  /** Catalogs are at `{type}/List`. */
  movedCatalog?: boolean;
  /** Downloads are at `Data/{id}/Attachment/{attachmentId}/Content`. */
  movedDownload?: boolean;
  /** A list is `{$values}`, `{Elements: {$values}}` or a bare array, in place of `{Elements}`. */
  listForm?: 'values' | 'nestedValues' | 'bare';
  /** A stored record shows an empty list as null. A draft still has the list's wrapper. */
  nullEmptyLists?: boolean;
  /** `Fields` leaves out what is null. */
  omitsNulls?: boolean;
  /** A create answers `{ResponseValue: id}`, and a delete `{ResponseValue: boolean}`, false for a frozen record. */
  answersWithValues?: boolean;
  /** An attachment's URL is `/<repository>/Attachment/<id>`, without its record. */
  shortAttachmentUrls?: boolean;
}

export interface JamioSettings {
  deviations: JamioDeviations;
}

export const BASE_PATH = '/api';
export const AREA = 'acme';
export const REPOSITORY_ID = '0123456789ABCDEF0123456789ABCDEF';
export const TIME_ZONE = 'Europe/Rome';
