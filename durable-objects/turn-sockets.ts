import { envelope, errorBody } from '../src/protocol/envelope.ts';
import { admits } from '../src/protocol/profile.ts';
import type { Call } from '../src/protocol/robot-object.ts';
import { ListenRoute } from '../src/turn/listen.ts';
import { ProactiveRoute } from '../src/turn/proactive/route.ts';
import type { Connection } from '../src/turn/services.ts';
import { Transaction } from '../src/turn/transaction.ts';
import { type RobotParts, robotServices } from './robot-services.ts';
import { type Attachment, acceptSocket, attachmentOf, closeSocket, sendJson } from './sockets.ts';

type Role = 'listen' | 'proactive';
/** `stage` tells a rebuilt object whether a socket is still owed a final message. */
type TurnAttachment = Attachment<Role> & { stage?: 'open' | 'answered' };

export const REVOKED = 'This robot or its credential has been revoked';
const POLICY_VIOLATION = 1008;

/** A robot's listen and proactive sockets, each with a transaction of its own. */
export class TurnSockets {
  readonly #ctx: DurableObjectState;
  readonly #parts: RobotParts;
  readonly #transactions = new Map<WebSocket, Transaction>();

  constructor(ctx: DurableObjectState, parts: RobotParts) {
    this.#ctx = ctx;
    this.#parts = parts;
    for (const socket of [...ctx.getWebSockets('listen'), ...ctx.getWebSockets('proactive')]) this.#recover(socket);
  }

  get count(): number {
    return this.#transactions.size;
  }

  async open(request: Request, call: Call & { role: Role }): Promise<Response> {
    const { ledger } = this.#parts;
    const profile = await ledger.profiles.get(call.robotID);
    if (!admits(profile, call.identity)) return Response.json(errorBody(REVOKED), { status: 401 });
    const limit = ledger.allowance.sockets;
    if (this.count >= limit) [...this.#transactions.values()].find(({ state }) => state !== 'open')?.close();
    if (this.count >= limit) {
      return Response.json(errorBody(`This robot is at its limit of ${limit} open sockets`, 'LIMIT'), { status: 429 });
    }
    const { socket, response } = acceptSocket(this.#ctx, request, call);
    this.#begin(socket, call);
    return response;
  }

  /** False if the socket has no transaction here. */
  message(socket: WebSocket, frame: string | ArrayBuffer): boolean {
    const transaction = this.#transactions.get(socket);
    if (!transaction) return false;
    const before = transaction.state;
    transaction.receive(typeof frame === 'string' ? frame : new Uint8Array(frame));
    if (before !== 'open' && transaction.state === 'open') this.#setStage(socket, 'open');
    return true;
  }

  closed(socket: WebSocket): void {
    this.#transactions.get(socket)?.close();
  }

  /** Closes the sockets whose credentials the profile no longer admits. */
  enforce(): void {
    for (const [socket, transaction] of this.#transactions) {
      if (admits(this.#parts.ledger.profile, transaction.connection.identity)) continue;
      closeSocket(socket, POLICY_VIOLATION, REVOKED);
      transaction.close();
    }
  }

  #begin(socket: WebSocket, call: Call & { role: Role }): void {
    const connection: Connection = {
      identity: call.identity,
      transID: call.trace.transID,
      dialect: call.dialect ?? this.#parts.ledger.profile.dialect,
      remoteAddress: call.remoteAddress,
      send: (message) => {
        if (message.final) this.#setStage(socket, 'answered');
        sendJson(socket, message);
      },
      close: () => {
        this.#transactions.delete(socket);
        closeSocket(socket);
      },
    };
    const Route = call.role === 'listen' ? ListenRoute : ProactiveRoute;
    const services = robotServices(this.#parts, call, call.origin);
    this.#transactions.set(socket, new Transaction(connection, services, (transaction) => new Route(transaction)));
  }

  #setStage(socket: WebSocket, stage: TurnAttachment['stage']): void {
    socket.serializeAttachment({ ...attachmentOf<Role>(socket), stage } satisfies TurnAttachment);
  }

  /** A turn's timers keep the object awake, so a socket outlives its transaction only if the object was evicted. */
  #recover(socket: WebSocket): void {
    if (socket.readyState !== WebSocket.OPEN) return;
    const { call, stage }: TurnAttachment = attachmentOf<Role>(socket);
    if (stage === 'open') {
      const error = envelope('ERROR', { code: 'GENERAL', message: 'The hub restarted during this turn' });
      sendJson(socket, { ...error, final: true, timings: { total: -1 } });
    }
    if (stage) closeSocket(socket);
    else this.#begin(socket, call);
  }
}
