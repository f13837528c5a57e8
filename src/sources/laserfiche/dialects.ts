/** What differs by name between the two API versions. Routes are below `/<version>/Repositories/<repository>/`. */
export const DIALECTS = {
  v1: {
    children: 'Laserfiche.Repository.Folder/children',
    copy: 'Laserfiche.Repository.Folder/CopyAsync',
    edoc: 'Laserfiche.Repository.Document/edoc',
    fields: 'fields',
    tags: 'tags',
    links: 'links',
    template: 'template',
    templateFields: 'Fields',
    startSearch: 'Searches',
    fileSizeProperty: 'elecDocumentSize',
    auditCommentProperty: 'comment',
  },
  v2: {
    children: 'Folder/Children',
    copy: 'Folder/CopyAsync',
    edoc: 'Document/Edoc',
    fields: 'Fields',
    tags: 'Tags',
    links: 'Links',
    template: 'Template',
    templateFields: 'FieldDefinitions',
    startSearch: 'Searches/SearchAsync',
    fileSizeProperty: 'electronicDocumentSize',
    auditCommentProperty: 'auditReasonComment',
  },
} as const;

export type Dialect = (typeof DIALECTS)[keyof typeof DIALECTS];
