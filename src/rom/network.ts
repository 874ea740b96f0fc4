import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { WebSocket } from 'ws';
import { RomError, unreachable } from './errors.ts';

export const CONNECT_TIMEOUT_MS = 5000;
const CLOSE_TIMEOUT_MS = 2000;
const MAX_MESSAGE_BYTES = 1024 * 1024;

/** `host:port`, ready to go in a URL. */
export function addressOf(host: string, port: number): string {
  if (!Number.isInteger(port) || port < 1 || port > 65_535) throw new RomError('INVALID', `${port} is not a port`);
  const bare = String(host).replace(/^\[(.*)\]$/, '$1');
  if (isIPv6(bare)) return `[${bare}]:${port}`;
  if (typeof host === 'string' && /^\w[\w.-]*$/.test(host)) return `${host}:${port}`;
  throw new RomError('INVALID', `"${host}" is not a host name or an IP address; leave out any scheme, port and path`);
}

/** Follows no redirect, so that a request only ever goes to the robot. */
export async function fetchFromRobot(address: string, path: string, init: RequestInit): Promise<Response> {
  try {
    return await fetch(`http://${address}${path}`, { ...init, redirect: 'manual' });
  } catch (error) {
    throw (error as Error).name === 'AbortError' ? error : unreachable(address, error);
  }
}

/** Resolves to the status of the reply. */
export async function postJson(address: string, path: string, body: unknown): Promise<number> {
  const response = await fetchFromRobot(address, path, {
    method: 'POST',
    // A pooled connection would not survive the robot's restart.
    headers: { 'content-type': 'application/json', connection: 'close' },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS),
  });
  await response.body?.cancel();
  return response.status;
}

/** Opens a socket that delivers each JSON message, and passes over anything else. */
export async function openSocket(address: string, path: string, receive: (json: unknown) => void): Promise<WebSocket> {
  const socket = new WebSocket(`ws://${address}${path}`, {
    handshakeTimeout: CONNECT_TIMEOUT_MS,
    maxPayload: MAX_MESSAGE_BYTES,
    perMessageDeflate: false,
  });
  // `close` follows every error, and is where callers act.
  socket.on('error', () => {});
  socket.on('message', (data) => {
    let json: unknown;
    try {
      json = JSON.parse(String(data));
    } catch {
      return;
    }
    receive(json);
  });
  await once(socket, 'open').catch((error) => Promise.reject(unreachable(address, error)));
  return socket;
}

/** A robot that gets no close frame can ignore its wake word for minutes. */
export function closeSocket(socket: WebSocket): Promise<void> {
  return new Promise((resolve) => {
    if (socket.readyState === WebSocket.CLOSED) return resolve();
    const timer = setTimeout(() => socket.terminate(), CLOSE_TIMEOUT_MS);
    socket.once('close', () => {
      clearTimeout(timer);
      resolve();
    });
    socket.close(1000);
  });
}

/** Doubles from half a second to `maxMs`, less up to half at random so that many clients do not dial together. */
export function backoffMs(failures: number, maxMs: number, random: () => number = Math.random): number {
  return Math.min(maxMs, 500 * 2 ** failures) * (1 - random() / 2);
}
