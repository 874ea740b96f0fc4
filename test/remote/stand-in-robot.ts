import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';
import { eventually } from '../support/eventually.ts';
import { loopback } from '../support/loopback.ts';
import { acoSchema, requestSchema } from './rom-schema.ts';

export const PHOTO = Buffer.from([0xff, 0xd8, 1, 2, 3, 0xff, 0xd9]);

const ALWAYS_ALLOWED = ['StartSession', 'Cancel', 'UnloadAsset'];
const ACK_CODES = { StartSession: 200, Cancel: 200, SetAttention: 201, SetConfig: 200 };
const failure = (ErrorString) => ({ Event: 'onError', EventError: { ErrorCode: 1, ErrorString } });

/** The event that ends a command, if it has one. */
function finalEvent(robot, session, { Type, ESML, URI, Name }) {
  switch (Type) {
    case 'Say': {
      const alias = /^<audio path='([^']*)'\/>$/.exec(ESML)?.[1];
      return alias && !session.assets.has(alias) ? failure(`no sound called ${alias}`) : { Event: 'onStop' };
    }
    case 'LookAt':
      return { Event: 'onLookAtAchieved', PositionTarget: [0, 0, 0], AngleTarget: [0, 0] };
    case 'Display':
      return { Event: 'onViewStateChange', State: 'Opened' };
    case 'TakePhoto':
      return { Event: 'onTakePhoto', URI: robot.photoUri, Name: '' };
    case 'Video':
      return { Event: 'onVideoReady', URI: '/assets/video' };
    case 'Listen':
      return robot.hears
        ? { Event: 'onListenResult', Speech: robot.hears }
        : { Event: 'onStop', StopReason: 'NoInput' };
    case 'FetchAsset':
      if (URI.includes('missing')) return { Event: 'onAssetFailed', Detail: 'not found' };
      session.assets.add(Name);
      return { Event: 'onAssetReady', Detail: Name };
    case 'UnloadAsset':
      return { Event: session.assets.delete(Name) ? 'onUnloadAssetDone' : 'onUnloadAssetFailed', Detail: Name };
    case 'GetConfig':
      return {
        Event: 'onConfig',
        Battery: { Capacity: 30, Max_capacity: 40 },
        Wifi: { Strength: 70 },
        Mixers: { Master: 0.5 },
      };
  }
}

function serveSession(robot, socket, aco) {
  const session = { socket, id: '', assets: new Set(), streams: new Map(), send: undefined };
  const header = (TransactionID) => ({ RobotID: 'stand-in', SessionID: session.id, TransactionID });
  session.send = (id, EventBody) =>
    socket.send(JSON.stringify({ EventHeader: { ...header(id), Timestamp: Date.now() }, EventBody }));
  socket.on('close', (code) => {
    robot.closeCodes.push(code);
    if (robot.session === session) robot.session = undefined;
  });
  socket.on('message', (data) => {
    if (robot.frozen) return;
    const message = JSON.parse(String(data));
    const { Command, ClientHeader: { TransactionID: id, SessionID } = {} } = message;
    const ack = (ResponseCode, fields) => {
      const Response = { Value: ResponseCode < 400 ? 'Success' : 'Error', ResponseCode, ResponseString: '', ...fields };
      socket.send(JSON.stringify({ ResponseHeader: header(id), Response }));
    };
    const refuse = (code, ErrorDetail) => {
      robot.refused.push({ code, message });
      ack(code, { ErrorDetail });
    };
    const { error } = requestSchema.safeParse(message);
    if (error) return refuse(400, error.message);
    const { Type } = Command;
    if (Type === 'StartSession') {
      robot.session?.socket.close(4002);
      robot.session = session;
      robot.sessions += 1;
      session.id = randomUUID();
      return ack(200, { ResponseBody: { SessionID: session.id, Version: '1.0' } });
    }
    if (!session.id) return refuse(503);
    const isListed = Type === 'Subscribe' ? aco.streamSet.includes(Command.StreamType) : aco.commandSet.includes(Type);
    if (SessionID !== session.id || !(isListed || ALWAYS_ALLOWED.includes(Type))) return refuse(403);
    if (robot.lacks.includes(Type)) return ack(404);

    if (Type === 'Subscribe') session.streams.set(Command.StreamType, id);
    else robot.commands.push({ ...Command, id });
    ack(ACK_CODES[Type] ?? 202);
    const event = finalEvent(robot, session, Command);
    if (event && !robot.stalls(Command)) session.send(id, event);
  });
}

/**
 * A Jibo's ROM port and eye API on loopback. It finishes each command at once, unless `stalls(command)` is true, which
 * it is for speech with "forever" in it. An address with "missing" in it fails to load. It fetches nothing.
 */
export async function startStandInRobot() {
  let aco: unknown;
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => []));
    if (request.method === 'POST' && request.url === '/request') {
      aco = acoSchema.safeParse(JSON.parse(body.toString())).data?.aco;
      response.writeHead(aco ? 200 : 400).end();
    } else if (request.url === '/assets/photo') response.end(PHOTO);
    else if (request.url === '/assets/video') {
      response.writeHead(200, { 'content-type': 'multipart/x-mixed-replace; boundary=frame' }).write(PHOTO);
    } else response.writeHead(404).end();
  });
  const sockets = new WebSocketServer({ server, verifyClient: () => aco !== undefined });
  sockets.on('connection', (socket) => serveSession(robot, socket, aco));
  const eyeApi = await loopback(({ method, url, json }, response) => {
    if (method !== 'POST' || url.pathname !== '/be-eye') response.statusCode = 404;
    else response.statusCode = json?.action === 'eye' ? robot.eyeStatus : 400;
    return { ok: response.statusCode === 200 };
  });

  const robot = {
    host: '127.0.0.1',
    romPort: 0,
    bePort: Number(new URL(eyeApi.url).port),
    /** Accepted commands, each with its transaction as `id`. */
    commands: [],
    /** Messages that broke the protocol. */
    refused: [],
    eyeRequests: eyeApi.requests,
    closeCodes: [],
    sessions: 0,
    session: undefined,
    eyeStatus: 200,
    photoUri: '/assets/photo',
    hears: '',
    lacks: [],
    frozen: false,
    stalls: ({ ESML = '' }) => ESML.includes('forever'),
    received: (type) => robot.commands.filter(({ Type }) => Type === type),
    /** The words of each Say. */
    said: () => robot.received('Say').map(({ ESML }) => ESML.replace(/<[^>]*>/g, '').trim()),
    wasCancelled: ({ id }) => robot.received('Cancel').some(({ ID }) => ID === id),
    /** Sends an event on a stream, once the controller has subscribed to it. */
    async emit(stream, body) {
      await eventually(() => {
        if (!robot.session?.streams.has(stream)) throw new Error(`nobody has subscribed to ${stream}`);
      });
      robot.session.send(robot.session.streams.get(stream), body);
    },
    touchHeadToExit: () => robot.session.socket.close(4000),
    async powerOn() {
      await once(server.listen(robot.romPort, robot.host), 'listening');
      robot.romPort = server.address().port;
    },
    async powerOff() {
      aco = undefined;
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
    removeEyeApi: eyeApi.close,
    close: () => Promise.all([robot.powerOff(), eyeApi.close()]),
  };
  await robot.powerOn();
  return robot;
}
