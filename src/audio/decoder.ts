import { AudioError } from './errors.ts';
import { flacCodec } from './flac.ts';
import { linear16Codec } from './linear16.ts';
import { oggOpusCodec } from './ogg-opus.ts';
import { type AudioLimits, type Codec, Output } from './output.ts';
import { SAMPLE_RATE } from './samples.ts';

export { AudioError } from './errors.ts';
export { liveAllocations } from './opus.ts';

export type Encoding = 'OGG_OPUS' | 'FLAC' | 'LINEAR16';

const CODECS: Record<Encoding, (output: Output, sampleRate: number) => Codec> = {
  OGG_OPUS: oggOpusCodec,
  FLAC: flacCodec,
  LINEAR16: linear16Codec,
};

/** A transaction lasts three minutes at most, and a Jibo sends half a second of 16 kHz mono at a time. */
const STREAM_LIMITS: AudioLimits = { sampleRate: 48_000, channels: 2, seconds: 180, secondsAtOnce: 60 };

export interface Decoder {
  /** The 16 kHz mono samples that this frame completes, which may be none. An `AudioError` closes the decoder. */
  push(frame: Uint8Array): Int16Array;
  /** Frees the stream's memory. Safe to call twice; later frames are dropped. */
  close(): void;
}

/** `sampleRate` matters only for LINEAR16, since the other encodings state their own. */
export function createDecoder(encoding: Encoding, sampleRate = SAMPLE_RATE, limits = STREAM_LIMITS): Decoder {
  if (!Object.hasOwn(CODECS, encoding)) {
    throw new AudioError(`the encoding must be one of ${Object.keys(CODECS).join(', ')}`);
  }
  const output = new Output(limits);
  let codec: Codec | undefined = CODECS[encoding](output, sampleRate);
  const close = (): void => {
    codec?.close?.();
    codec = undefined;
  };
  return {
    push(frame) {
      if (!codec) return new Int16Array(0);
      try {
        codec.push(frame);
        return output.take();
      } catch (error) {
        close();
        throw error;
      }
    },
    close,
  };
}
