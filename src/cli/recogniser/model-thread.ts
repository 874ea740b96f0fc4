import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { MoonshineOptions } from './moonshine.ts';
import type { Engine } from './queue.ts';
import type { WorkerSetup } from './worker.ts';

const HOOKS = new URL('../hooks.js', import.meta.url).href;

/** Runs the model in a thread of its own. If that thread dies, its job fails and the next job starts another. */
export async function startModelThread(options: MoonshineOptions): Promise<Engine & { close(): Promise<void> }> {
  const abandon = new Int32Array(new SharedArrayBuffer(4));
  let worker: Worker | undefined;

  async function nextReply(from: Worker): Promise<string | undefined> {
    const settled = new AbortController();
    const stopped = once(from, 'exit', settled).then(() => Promise.reject(new Error('the speech model stopped')));
    try {
      return (await Promise.race([once(from, 'message', settled), stopped]))[0];
    } catch (error) {
      worker = undefined;
      throw error;
    } finally {
      settled.abort();
    }
  }

  async function start(): Promise<Worker> {
    const workerData: WorkerSetup = { ...options, abandon };
    const started = new Worker(new URL('worker.ts', import.meta.url), { workerData, execArgv: ['--import', HOOKS] });
    worker = started;
    await nextReply(started);
    return started;
  }

  await start();
  return {
    async run(samples) {
      Atomics.store(abandon, 0, 0);
      const thread = worker ?? (await start());
      thread.postMessage(samples);
      return nextReply(thread);
    },
    abandon: () => Atomics.store(abandon, 0, 1),
    close: async () => void (await worker?.terminate()),
  };
}
