export const ErrorCode = {
  templateNotFound: 204,
  entryNotFound: 9001,
  badCredentials: 9010,
  accountLocked: 9011,
  accessDenied: 9013,
  entryLocked: 9014,
  unknownRepository: 9018,
  sessionLimit: 9030,
  requiredField: 9039,
  searchSyntax: 9084,
  searchQuote: 9085,
} as const;
