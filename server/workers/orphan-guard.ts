import { Worker } from 'node:worker_threads';

const LOOK_MS = 250;
/** Time for an orphan whose event loop still turns to save its logs and counts. */
const LAST_MS = 1500;

const GUARD = `
  const timer = setInterval(() => {
    if (process.ppid === ${process.ppid}) return;
    clearInterval(timer);
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), ${LAST_MS});
  }, ${LOOK_MS});`;

/** Ends this process when its parent has gone. It takes a thread, for a stuck event loop would never notice. */
export function dieWithParent(): void {
  new Worker(GUARD, { eval: true, execArgv: [] }).unref();
}
