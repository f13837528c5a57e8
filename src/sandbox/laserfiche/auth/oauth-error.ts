import { HttpError } from '../../http/messages.js';

/** A refusal from a token route, which adds OAuth's `error` to the usual problem details. */
export class OAuthError extends HttpError {
  constructor(
    readonly error: 'invalid_request' | 'invalid_client' | 'invalid_grant' | 'unsupported_grant_type',
    message: string,
    errorCode?: number,
  ) {
    super(error === 'invalid_client' || error === 'invalid_grant' ? 401 : 400, message, errorCode);
  }
}
