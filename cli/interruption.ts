export const INTERRUPTED_STATUS = 130;

/** SIGBREAK is Ctrl-Break on Windows, and never comes elsewhere. */
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGBREAK"];
/** Under `npm start` one Ctrl-C comes twice: from the terminal, and passed on by npm. */
const ECHO_MILLISECONDS = 100;

/** Aborts at the first Ctrl-C or its like. A second one ends the process at once. `onHangUp` makes SIGHUP something else. */
export function interruption(onHangUp?: () => void): AbortSignal {
  const { signal, listen } = deferredInterruption(onHangUp);
  listen();
  return signal;
}

/**
 * Until `listen` is called, and again from the abort on, signals are left to the system. It ends a busy
 * process at once, whereas a handler would have to wait for its turn.
 */
export function deferredInterruption(onHangUp?: () => void): { signal: AbortSignal; listen(): void } {
  const controller = new AbortController();
  let listening = false;
  const abort = () => {
    for (const name of ENDING_SIGNALS) {
      // The system never ends a container's first process.
      if (process.pid === 1) process.on(name, () => process.exit(INTERRUPTED_STATUS));
      process.off(name, afterEcho);
    }
    controller.abort();
  };
  const afterEcho = () => void setTimeout(abort, ECHO_MILLISECONDS).unref();
  const listen = () => {
    if (listening) return;
    listening = true;
    // SIGHUP is a terminal that closes, on Windows too. It may come many times, and asks for no haste.
    process.on("SIGHUP", onHangUp ?? afterEcho);
    for (const name of ENDING_SIGNALS) process.on(name, afterEcho);
  };
  return { signal: controller.signal, listen };
}
