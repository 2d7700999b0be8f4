const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The first signal asks the work to finish, through `stop`. A second ends the process at once. */
export async function stoppingOnSignals(work: (stop: AbortController) => Promise<void>): Promise<void> {
  const stop = new AbortController();
  const forget = (): void => STOP_SIGNALS.forEach((signal) => process.off(signal, onSignal));
  const onSignal = (): void => {
    forget();
    stop.abort();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  await work(stop).finally(forget);
}
