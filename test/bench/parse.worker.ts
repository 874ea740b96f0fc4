// Runs in workerd: puts one body through the parser worker, as the hub has it, a given number of times.
import { createParserWorker } from '../../src/parser/worker.ts';
import { grammarsOf } from '../../src/protocol/manifest.ts';
import { builtInManifests } from '../../src/skills/registry.ts';

// The bundle is made with the hub's configuration, which binds this class.
export { Robot } from '../../durable-objects/robot.ts';

const parser = createParserWorker(grammarsOf(builtInManifests({})));

export default {
  async fetch(request) {
    const body = await request.text();
    let reply = '{}';
    for (let left = Number(new URL(request.url).searchParams.get('times')); left > 0; left--) {
      reply = await (await parser.fetch(new Request('http://parser/v1/parse', { method: 'POST', body }), {})).text();
    }
    return new Response(reply);
  },
};
