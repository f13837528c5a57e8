import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { ConfigError } from '../../config/problems.js';

export interface Prompts {
  /** Resolves to the line that was typed. A hidden one is not shown. */
  ask(question: string, isHidden?: boolean): Promise<string>;
  close(): void;
}

export function promptsOn(input: NodeJS.ReadableStream, output: NodeJS.WritableStream & { columns?: number }): Prompts {
  // Nothing is shown between questions either, as a password may be typed or pasted ahead.
  let isShown = false;
  const echo = new Writable({
    write(chunk: Buffer, _encoding, done) {
      if (isShown) output.write(chunk);
      done();
    },
  });
  const terminal = createInterface({
    input,
    output: Object.assign(echo, { columns: output.columns }),
    terminal: true,
    historySize: 0,
  });
  const lines = terminal[Symbol.asyncIterator]();
  let hasEnded = false;
  let unread = 0;
  terminal.on('close', () => (hasEnded = true));
  terminal.on('SIGINT', () => terminal.close());
  terminal.on('line', () => {
    isShown = false;
    unread++;
  });
  return {
    async ask(question, isHidden = false) {
      isShown = !isHidden && unread === 0 && !hasEnded;
      const isEchoed = isShown;
      terminal.setPrompt(`${question}: `);
      if (isEchoed) terminal.prompt(true);
      else output.write(`${question}: `);
      const line = await lines.next();
      unread--;
      if (!isEchoed || line.done) output.write(`${isHidden || line.done ? '' : line.value}\n`);
      if (line.done) throw new ConfigError('Stopped, with nothing written.');
      return line.value;
    },
    close: () => terminal.close(),
  };
}
