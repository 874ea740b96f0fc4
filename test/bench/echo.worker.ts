// The baseline for a text turn: a Worker, an object, three frames each way and one storage write. No token check.
import { DurableObject } from 'cloudflare:workers';

export class Robot extends DurableObject {
  fetch() {
    const { 0: client, 1: socket } = new WebSocketPair();
    socket.accept();
    socket.addEventListener('message', ({ data }) => {
      const message = JSON.parse(data);
      const final = message.type === 'CONTEXT';
      if (final) this.ctx.storage.kv.put('last', message.transID);
      socket.send(JSON.stringify({ ...message, type: 'ECHO', final }));
    });
    return new Response(null, { status: 101, webSocket: client });
  }
}

export default { fetch: (request, env) => env.ROBOT.getByName(request.headers.get('x-jibo-robotid')).fetch(request) };
