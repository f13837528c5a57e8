import type { ApolloStep } from './apollo.js';

/** Notes the errors for the log line, and lists the upstream calls for a caller who asks. */
export function reportOutcome(): ApolloStep {
  return {
    willSendResponse({ request, response: { body }, contextValue: { state } }) {
      if (body.kind === 'single') {
        state.errors = body.singleResult.errors;
        if (state.wantsCalls || request.extensions?.upstreamCalls === true) {
          body.singleResult.extensions = { requestId: state.requestId, upstreamCalls: state.calls };
        }
      }
      return Promise.resolve();
    },
  };
}
