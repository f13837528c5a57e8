import { boundDocuments } from './execution/documents.js';
import { startApollo } from './execution/apollo.js';
import { execute } from './execution/execute.js';
import { reportOutcome } from './execution/outcome.js';
import type { Dependencies } from './dependencies.js';
import { offerExplorer } from './explorer.js';
import { answerOnce } from './idempotency/answer-once.js';
import { shedLoad } from './overload.js';
import { checkLimits } from './query-limits.js';
import { readRequest } from './reading/read-request.js';
import type { Handler, Step } from './step.js';

export interface Pipeline {
  answer: Handler;
  stop: () => Promise<void>;
}

/** Everything that happens to a request to /graphql, in order. */
export async function startPipeline(dependencies: Dependencies): Promise<Pipeline> {
  const steps: Step[] = [
    offerExplorer(dependencies),
    shedLoad(dependencies),
    readRequest(dependencies),
    checkLimits(dependencies),
    answerOnce(dependencies),
  ];
  // Apollo then prevents CSRF, parses and validates. The steps from there on are its plugins.
  const apollo = await startApollo(dependencies, [boundDocuments(), execute(dependencies), reportOutcome()]);

  const answer = steps.reduceRight<Handler>((next, step) => (exchange) => step(exchange, next), apollo.answer);
  return { answer, stop: apollo.stop };
}
