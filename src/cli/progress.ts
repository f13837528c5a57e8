import { clearLine, cursorTo } from 'node:readline';

/** One line that says what a command is at, and leaves no trace. */
export interface Progress {
  show(activity: string): void;
  clear(): void;
}

export const NO_PROGRESS: Progress = { show: () => undefined, clear: () => undefined };

/** Shows nothing unless the stream is a terminal. */
export function progressOn(stream: NodeJS.WriteStream): Progress {
  if (!stream.isTTY || process.env.TERM === 'dumb') return NO_PROGRESS;
  const clear = (): void => void (cursorTo(stream, 0), clearLine(stream, 0));
  return {
    clear,
    show(activity) {
      clear();
      // A line that wrapped could not be cleared.
      stream.write(`${activity.replace(/\p{Cc}/gu, ' ').slice(0, (stream.columns || 80) - 2)}…`);
    },
  };
}
