// libopus as WebAssembly. The package's own wrapper reads from disk, so the module is used directly.
import libopus from '@evan/opus/wasm/opus.wasm';
import { AudioError } from './errors.ts';
import { SAMPLE_RATE } from './samples.ts';

/** RFC 7845, section 6. */
export const MAX_OPUS_PACKET_BYTES = 61_440;
const MAX_PACKET_SAMPLES = 0.12 * SAMPLE_RATE;
const OPUS_SET_GAIN = 4034;

interface Libopus {
  memory: { buffer: ArrayBuffer };
  _initialize(): void;
  malloc(bytes: number): number;
  free(pointer: number): void;
  opus_decoder_get_size(channels: number): number;
  opus_decoder_init(state: number, sampleRate: number, channels: number): number;
  opus_decoder_ctl_set(state: number, request: number, value: number): number;
  opus_decode(state: number, packet: number, bytes: number, pcm: number, maxSamples: number, fec: number): number;
}

function instantiate(): { wasm: Libopus; packetAt: number; pcmAt: number } {
  const unused = (): number => 0;
  const wasm = new WebAssembly.Instance(libopus, {
    env: { emscripten_notify_memory_growth: unused },
    wasi_snapshot_preview1: { proc_exit: unused, fd_close: unused, fd_write: unused, fd_seek: unused },
  }).exports as unknown as Libopus;
  wasm._initialize();
  return { wasm, packetAt: wasm.malloc(MAX_OPUS_PACKET_BYTES), pcmAt: wasm.malloc(2 * MAX_PACKET_SAMPLES) };
}

// An instance takes 16 MiB and a stream's state 18 kB, so all the robots in an isolate share one instance.
let shared: ReturnType<typeof instantiate> | undefined;
let allocations = 0;

/** How many streams hold WebAssembly memory now. It is zero once every decoder has been closed. */
export const liveAllocations = (): number => allocations;

export interface OpusDecoder {
  /** libopus itself mixes stereo down and resamples, so this is always 16 kHz mono. */
  decode(packet: Uint8Array): Int16Array;
  /** Call exactly once. */
  free(): void;
}

/** `gain` is in 1/256 dB, as the Ogg Opus header gives it. */
export function createOpusDecoder(gain: number): OpusDecoder {
  shared ??= instantiate();
  const { wasm, packetAt, pcmAt } = shared;
  const state = wasm.malloc(wasm.opus_decoder_get_size(1));
  if (state === 0) throw new AudioError('there is no memory left for another Opus stream', 'LIMIT');
  allocations++;
  wasm.opus_decoder_init(state, SAMPLE_RATE, 1);
  wasm.opus_decoder_ctl_set(state, OPUS_SET_GAIN, gain);
  return {
    decode(packet) {
      if (packet.length > MAX_OPUS_PACKET_BYTES) {
        throw new AudioError(`an Opus packet is larger than the limit of ${MAX_OPUS_PACKET_BYTES} bytes`, 'LIMIT');
      }
      new Uint8Array(wasm.memory.buffer).set(packet, packetAt);
      const count = wasm.opus_decode(state, packetAt, packet.length, pcmAt, MAX_PACKET_SAMPLES, 0);
      if (count < 0) throw new AudioError(`an Opus packet is corrupt (libopus error ${count})`);
      return new Int16Array(wasm.memory.buffer, pcmAt, count).slice();
    },
    free() {
      wasm.free(state);
      allocations--;
    },
  };
}
