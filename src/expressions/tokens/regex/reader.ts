import type { GatewayError } from '../../../model/errors.js';
import { errorAt } from '../../position.js';

/** A place in a regular expression that starts at `position` of its pattern. */
export class Reader {
  index = 0;
  /** What it will cost to compile the sets that were read. */
  steps = 0;

  constructor(
    private readonly text: string,
    private readonly position: number,
  ) {}

  get isDone(): boolean {
    return this.index >= this.text.length;
  }

  /** `form` is sticky, here and in `accept`. */
  isAt(form: RegExp): boolean {
    form.lastIndex = this.index;
    return form.test(this.text);
  }

  accept(form: RegExp): RegExpExecArray | undefined {
    form.lastIndex = this.index;
    const match = form.exec(this.text) ?? undefined;
    this.index += match?.[0].length ?? 0;
    return match;
  }

  error(problem: string, index = this.index): GatewayError {
    return errorAt(this.position + index, problem);
  }

  unsupported(construct: string, example: string, index = this.index): GatewayError {
    return errorAt(this.position + index, `${construct}, ${example}, is not supported in a regular expression`);
  }
}
