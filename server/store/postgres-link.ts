import { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import pg from 'pg';
import { PlainError } from '../config/problems.ts';

const POOL_SIZE = 5;
const PULSE_MS = 250;
const TICK_MS = 100;
/** Silence is counted in ticks, so that a pause in this process is not taken for one in the database. */
const SILENT_TICKS = 15;
const STATEMENT_MS = 10_000;

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);

/** Connections to one database, which stand or fall together. */
export interface Link {
  /** Resolves with the reason once the database stops answering, or the link is closed. */
  readonly lost: Promise<unknown>;
  /** Lends a connection. The work fails as soon as the link is lost. */
  use<T>(work: (client: pg.ClientBase) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/**
 * A connection of its own takes the database's pulse. That tells a hung database from a slow query or a long queue,
 * and usually does so before any request has had to wait.
 */
export async function linkTo(url: string): Promise<Link> {
  const sockets = new Set<Socket>();
  const waiting = new Set<(reason: Error) => void>();
  const config: pg.ClientConfig = {
    connectionString: url,
    types,
    fallback_application_name: 'sreserve',
    keepAlive: true,
    statement_timeout: STATEMENT_MS,
    lock_timeout: 2000,
    // A machine that vanishes in a transaction must not keep its locks.
    idle_in_transaction_session_timeout: STATEMENT_MS,
    stream() {
      const socket = new Socket();
      sockets.add(socket);
      return socket.once('close', () => sockets.delete(socket));
    },
  };
  const pulse = new pg.Client(config);
  const pool = new pg.Pool({ ...config, max: POOL_SIZE, connectionTimeoutMillis: STATEMENT_MS });
  // A broken connection fails its query, if it has one, and leaves the pool.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));

  let failure: Error | undefined;
  let tellLost: (reason: Error) => void;
  const lost = new Promise<Error>((resolve) => (tellLost = resolve));
  let silence = 0;
  const watch = setInterval(() => ++silence > SILENT_TICKS && lose(new PlainError('it does not answer')), TICK_MS);

  function lose(reason: Error): void {
    if (failure) return;
    failure = reason;
    clearInterval(watch);
    tellLost(reason);
    for (const reject of waiting) reject(reason);
    pool.end().catch(() => undefined);
    for (const socket of sockets) socket.destroy();
  }

  function whileLinked<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (failure) return reject(failure);
      waiting.add(reject);
      void work()
        .then(resolve, reject)
        .finally(() => waiting.delete(reject));
    });
  }

  async function takePulse(): Promise<void> {
    while (!failure) {
      silence = 0;
      await delay(PULSE_MS);
      silence = 0;
      await pulse.query('SELECT 1');
    }
  }

  pulse.on('error', lose);
  await whileLinked(() => pulse.connect().catch(lose));
  takePulse().catch(lose);

  return {
    lost,
    use: (work) =>
      whileLinked(async () => {
        const client = await pool.connect();
        try {
          const result = await work(client);
          client.release();
          return result;
        } catch (error) {
          // Ending the connection rolls back whatever it had begun.
          client.release(true);
          throw error;
        }
      }),
    async close() {
      if (!failure) await whileLinked(() => Promise.all([pool.end(), pulse.end()])).catch(() => undefined);
      lose(new PlainError('it has been closed'));
    },
  };
}
