export type Right = 'READ' | 'WRITE_FIELDS' | 'WRITE_CONTENT' | 'RENAME' | 'DELETE' | 'CREATE_CHILDREN';

/** What a credential is good for. */
export type Access = 'NONE' | 'READ' | 'WRITE';
