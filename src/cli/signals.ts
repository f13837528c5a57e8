/** Stops in good order at the first SIGTERM or SIGINT, and at once at the second. */
export function onShutdown(stop: () => Promise<unknown>): void {
  let firstAt: number | undefined;
  const handle = (): void => {
    // npm passes on a Ctrl-C that the terminal has already sent, and that is no second one.
    if (firstAt !== undefined) return void (Date.now() - firstAt > 1000 && process.exit(1));
    firstAt = Date.now();
    void stop().then(() => process.exit(0));
  };
  process.on('SIGTERM', handle).on('SIGINT', handle);
}
