import { AudioError } from './errors.ts';
import { createResampler, type Resampler } from './resample.ts';
import { joinArrays, SAMPLE_RATE } from './samples.ts';

const MIN_SAMPLE_RATE = 4000;

/** A few bytes of Opus or FLAC can stand for minutes of sound, so the limits are on what comes out. */
export interface AudioLimits {
  sampleRate: number;
  channels: number;
  seconds: number;
  /** From one piece of input, which is decoded without a break. */
  secondsAtOnce: number;
}

/** Turns one encoding into samples, which it writes to an `Output`. */
export interface Codec {
  push(bytes: Uint8Array): void;
  close?(): void;
}

/** Gathers a codec's mono samples at 16 kHz, and holds it to the limits. */
export class Output {
  readonly #limits: AudioLimits;
  #sampleRate = 0;
  #resampler: Resampler | undefined;
  #parts: Int16Array[] = [];
  #written = 0;
  #taken = 0;

  constructor(limits: AudioLimits) {
    this.#limits = limits;
  }

  /** Called before any samples in this format are decoded. */
  setFormat(sampleRate: number, channels: number): void {
    const limits = this.#limits;
    if (!Number.isInteger(sampleRate) || sampleRate < MIN_SAMPLE_RATE || sampleRate > limits.sampleRate) {
      throw new AudioError(
        `a sample rate of ${sampleRate} Hz is outside ${MIN_SAMPLE_RATE} to ${limits.sampleRate} Hz`,
      );
    }
    if (channels < 1 || channels > limits.channels) {
      throw new AudioError(`the audio has ${channels} channels, and must have 1 to ${limits.channels}`);
    }
    if (sampleRate === this.#sampleRate) return;
    if (this.#sampleRate !== 0) throw new AudioError('the sample rate changes in the middle of the audio');
    this.#sampleRate = sampleRate;
    if (sampleRate !== SAMPLE_RATE) this.#resampler = createResampler(sampleRate);
  }

  write(samples: Int16Array): void {
    const { seconds, secondsAtOnce } = this.#limits;
    this.#written += samples.length;
    if (this.#written > seconds * this.#sampleRate) {
      throw new AudioError(`the audio is longer than the limit of ${seconds} s`, 'LIMIT');
    }
    if (this.#written - this.#taken > secondsAtOnce * this.#sampleRate) {
      throw new AudioError(`one frame holds more audio than the limit of ${secondsAtOnce} s`, 'LIMIT');
    }
    this.#parts.push(samples);
  }

  /** What was written since the last call. It is resampled only now, so that audio past a limit is refused cheaply. */
  take(): Int16Array {
    this.#taken = this.#written;
    const parts = this.#parts.splice(0).map((part) => this.#resampler?.push(part) ?? part);
    return joinArrays(Int16Array, parts);
  }

  /** As `take`, where no more will come. */
  finish(): Int16Array {
    return joinArrays(Int16Array, [this.take(), this.#resampler?.flush() ?? []]);
  }
}
