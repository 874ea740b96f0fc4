// The real Worker, with one more route: the size of every wasm memory in the isolate.
import hub from '../../src/index.ts';

export { Parser, Robot, Skills } from '../../src/index.ts';

const memories = new Set();
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, [module, imports = {}]) {
    const instance = new Instance(module, imports);
    for (const value of [instance.exports, ...Object.values(imports)].flatMap(Object.values)) {
      if (value instanceof WebAssembly.Memory) memories.add(value);
    }
    return instance;
  },
});

export default {
  fetch: (request, env, ctx) =>
    request.url.endsWith('/wasm-bytes')
      ? Response.json([...memories].reduce((sum, { buffer }) => sum + buffer.byteLength, 0))
      : hub.fetch(request, env, ctx),
};
