/** Stops in good order at the first SIGTERM or SIGINT, and at once at the second. False from `stop` is a failure. */
export function onShutdown(stop: () => Promise<boolean | void>): void {
  let firstAt: number | undefined;
  const handle = (): void => {
    // npm passes on a Ctrl-C that the terminal has already sent, and that is no second one.
    if (firstAt !== undefined) return void (performance.now() - firstAt > 1000 && process.exit(1));
    firstAt = performance.now();
    void stop().then((isClean) => process.exit(isClean === false ? 1 : 0));
  };
  process.on('SIGTERM', handle).on('SIGINT', handle);
}
