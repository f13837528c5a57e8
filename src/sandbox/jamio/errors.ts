import { fail, type HttpError, type Reply } from '../http/messages.js';

/** Only ERR_ValidationFailed is a code that the vendor names. */
const ERRORS: Record<number, [code: string, message: string]> = {
  400: ['ERR_ValidationFailed', 'Validazione della risorsa fallita.'],
  401: ['ERR_AuthenticationFailed', 'Autenticazione fallita.'],
  403: ['ERR_AccessDenied', 'Accesso negato.'],
  404: ['ERR_NotFound', 'Risorsa non trovata.'],
  409: ['ERR_Conflict', 'La risorsa non si lascia modificare.'],
  415: ['ERR_UnsupportedMediaType', 'Tipo di contenuto non supportato.'],
  429: ['ERR_TooManyRequests', 'Troppe richieste.'],
};

/** The body says only what kind of error it is. The details are in the reason phrase. */
export function errorReply({ status, message }: HttpError): Reply {
  const [ErrorCode, ErrorMessage] = ERRORS[status] ?? ['ERR_Internal', 'Errore interno.'];
  return { status, reason: `${message} - ${ErrorMessage}`, json: { ErrorCode, ErrorMessage } };
}

export function invalid(...problems: string[]): never {
  return fail(400, problems.join(' - '));
}
