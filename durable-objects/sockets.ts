import type { Call } from '../src/protocol/robot-object.ts';

/** What a socket carries through hibernation. Its one tag is the call's role. */
export interface Attachment<Role extends Call['role'] = Call['role']> {
  id: string;
  openedMs: number;
  call: Call & { role: Role };
}

export function acceptSocket(
  ctx: DurableObjectState,
  request: Request,
  call: Call,
): { socket: WebSocket; response: Response } {
  const { 0: client, 1: socket } = new WebSocketPair();
  ctx.acceptWebSocket(socket, [call.role]);
  socket.serializeAttachment({ id: crypto.randomUUID(), openedMs: Date.now(), call } satisfies Attachment);
  const protocol = request.headers.get('sec-websocket-protocol');
  const headers = protocol ? { 'sec-websocket-protocol': protocol } : undefined;
  return { socket, response: new Response(null, { status: 101, webSocket: client, headers }) };
}

export const attachmentOf = <Role extends Call['role']>(socket: WebSocket): Attachment<Role> =>
  socket.deserializeAttachment();

/** The peer may have gone at any moment, and its close event follows by itself. */
export function sendJson(socket: WebSocket, message: unknown): void {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

export function closeSocket(socket: WebSocket, code = 1000, reason?: string): void {
  try {
    socket.close(code, reason);
  } catch {
    // It was closed already.
  }
}
