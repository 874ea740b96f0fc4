// The recogniser that runs on the robot itself. It needs no ROM session, and some robots keep its port closed.
import { randomUUID } from 'node:crypto';
import type { WebSocket } from 'ws';
import * as z from 'zod';
import { RomError } from './errors.ts';
import { backoffMs, closeSocket, openSocket, postJson } from './network.ts';

const STREAM_PATH = '/simple_port';
const CONTROL_PATH = '/asr_simple_interface';
const MAX_BACKOFF_MS = 30_000;

const utteranceSchema = z.union([
  z.string().transform((utterance) => ({ utterance, score: undefined })),
  z.object({ utterance: z.string().default(''), score: z.number().optional() }),
]);

/** The stream's shape is unconfirmed, so this takes each spelling that other clients do. */
const eventSchema = z
  .looseObject({ task_id: z.string().nullish(), utterances: z.array(utteranceSchema).catch([]) })
  .transform((event) => ({
    type: event.event_type ?? event.eventType ?? event.event ?? event.type,
    taskID: event.task_id,
    best: event.utterances[0],
  }));

export async function transcribe(
  address: string,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<string | undefined> {
  signal?.throwIfAborted();
  const taskID = randomUUID();
  const control = (command: string, fields?: object): Promise<number> =>
    postJson(address, CONTROL_PATH, { command, task_id: taskID, request_id: randomUUID(), ...fields });
  let finish: (outcome?: string | RomError) => void = () => {};
  const outcome = new Promise<string | RomError | undefined>((resolve) => {
    finish = resolve;
  });
  const socket = await openSocket(address, STREAM_PATH, (json) => {
    const event = eventSchema.safeParse(json).data;
    const words = event?.best?.utterance.trim();
    if (event?.type === 'speech_to_text_final' && (event.taskID ?? taskID) === taskID && words) finish(words);
  });
  socket.once('close', () => finish(new RomError('DISCONNECTED', "the robot's recogniser hung up")));
  const giveUp = (): void => finish();
  const timer = setTimeout(giveUp, timeoutMs);
  signal?.addEventListener('abort', giveUp);
  try {
    signal?.throwIfAborted();
    const status = await control('start', { audio_source_id: 'alsa1', hotphrase: 'none', speech_to_text: true });
    if (status >= 300) throw new RomError('FAILED', `the robot's recogniser answered HTTP ${status}`);
    const heard = await outcome;
    signal?.throwIfAborted();
    if (heard instanceof RomError) throw heard;
    return heard;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
    await Promise.allSettled([control('stop'), closeSocket(socket)]);
  }
}

/** Rejects if the stream cannot be opened. After that it reconnects by itself, until the returned function is called. */
export async function watchWakeWord(address: string, heard: (score?: number) => void): Promise<() => Promise<void>> {
  let socket: WebSocket;
  let retry: NodeJS.Timeout | undefined;
  let isStopped = false;
  const retryLater = (failures: number): void => {
    if (isStopped) return;
    retry = setTimeout(() => open().catch(() => retryLater(failures + 1)), backoffMs(failures, MAX_BACKOFF_MS));
  };
  const open = async (): Promise<void> => {
    socket = await openSocket(address, STREAM_PATH, (json) => {
      const event = eventSchema.safeParse(json).data;
      if (event?.type === 'hotphrase' && !isStopped) heard(event.best?.score);
    });
    socket.once('close', () => retryLater(0));
    if (isStopped) await closeSocket(socket);
  };
  await open();
  return () => {
    isStopped = true;
    clearTimeout(retry);
    return closeSocket(socket);
  };
}
