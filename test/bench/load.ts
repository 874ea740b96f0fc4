import { join } from 'node:path';
import { WebSocket } from 'ws';
import { startHub } from '../support/hub.ts';

export const UNLIMITED = { HUB_TURNS_PER_MINUTE: '10000000', HUB_TURNS_PER_DAY: '10000000' };

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs `job(index)` for each index below `count`, `width` at a time. */
export async function pool(count, width, job) {
  let next = 0;
  const lane = async () => {
    while (next < count) await job(next++);
  };
  await Promise.all(Array.from({ length: width }, lane));
}

/** A hub whose isolate can be weighed: V8's heap and array buffers by the inspector, and wasm memory from inside. */
export async function startWeighedHub(vars) {
  const main = join(import.meta.dirname, 'weighed.worker.ts');
  const hub = await startHub({
    vars: { ...UNLIMITED, HUB_LOG_LEVEL: 'warn', ...vars },
    main,
    miniflare: { inspectorPort: 0 },
  });
  const inspector = new WebSocket(new URL('/core:user:hub', await hub.miniflare.getInspectorURL()));
  await new Promise((resolve, reject) => inspector.on('open', resolve).on('error', reject));
  let calls = 0;
  const call = (method) =>
    new Promise((resolve) => {
      const id = ++calls;
      const onMessage = (data) => {
        const reply = JSON.parse(data);
        if (reply.id !== id) return;
        inspector.off('message', onMessage);
        resolve(reply.result);
      };
      inspector.on('message', onMessage).send(JSON.stringify({ id, method }));
    });
  return {
    hub,
    /** Megabytes. Taking a heap snapshot is the one way to make workerd collect garbage. */
    async weigh({ collect = false } = {}) {
      if (collect) await call('HeapProfiler.takeHeapSnapshot');
      const { usedSize, backingStorageSize } = await call('Runtime.getHeapUsage');
      const [heap, buffers, wasm] = [usedSize, backingStorageSize, (await hub.api('/wasm-bytes')).json].map(
        (bytes) => bytes / 2 ** 20,
      );
      return { heap, buffers, wasm, total: heap + buffers + wasm };
    },
    close() {
      inspector.terminate();
      return hub.close();
    },
  };
}
