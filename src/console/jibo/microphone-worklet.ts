// Runs on the audio thread, whose globals TypeScript's DOM library does not declare.
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;
declare const sampleRate: number;

import { createFramer } from './pcm-framer.ts';

registerProcessor(
  'microphone',
  class extends AudioWorkletProcessor {
    readonly #push = createFramer(sampleRate);

    process(inputs: Float32Array[][]): boolean {
      for (const frame of this.#push(inputs[0]?.[0] ?? [])) this.port.postMessage(frame, [frame.buffer]);
      return true;
    }
  },
);
