import type { TurnRecord } from '../src/protocol/records.ts';
import { HEARTBEAT } from '../src/protocol/remote.ts';
import type { Call } from '../src/protocol/robot-object.ts';
import { acceptSocket, closeSocket, sendJson } from './sockets.ts';
import type { TakeoverDesk } from './takeover-desk.ts';

/** A robot's operator and bridge sockets. None of them keeps the object awake. */
export class RemoteDesk {
  readonly #ctx: DurableObjectState;
  readonly #takeover: TakeoverDesk;

  constructor(ctx: DurableObjectState, takeover: TakeoverDesk) {
    this.#ctx = ctx;
    this.#takeover = takeover;
    ctx.setWebSocketAutoResponse(new WebSocketRequestResponsePair(HEARTBEAT, HEARTBEAT));
  }

  open(request: Request, call: Call & { role: 'operator' | 'bridge' }): Response {
    const { socket, response } = acceptSocket(this.#ctx, request, call);
    if (call.role === 'operator') this.#takeover.joined(socket);
    return response;
  }

  message(socket: WebSocket, frame: string | ArrayBuffer): void {
    if (typeof frame === 'string' && this.#ctx.getTags(socket)[0] === 'operator') {
      this.#takeover.message(socket, JSON.parse(frame));
    }
  }

  closed(socket: WebSocket): void {
    this.#takeover.left(socket);
  }

  announce(turn: TurnRecord): void {
    for (const socket of this.#ctx.getWebSockets('operator')) sendJson(socket, { type: 'turn', turn });
  }

  closeAll(): void {
    for (const socket of [...this.#ctx.getWebSockets('operator'), ...this.#ctx.getWebSockets('bridge')])
      closeSocket(socket);
  }
}
