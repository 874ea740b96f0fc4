// The messages of Deepgram's streaming API, from a model that takes a whole utterance at a time.
import { randomUUID } from 'node:crypto';
import { inVadFrames } from '../../audio/samples.ts';
import { createVad } from '../../audio/vad.ts';
import type { Job, Submit } from './queue.ts';
import { FRAME_MS, Segment } from './segment.ts';

/** A pause this long starts recognition, so that the words are ready, or nearly, when the client asks for them. */
const INTERIM_PAUSE_MS = 3 * FRAME_MS;
/** Moonshine has no usable measure of confidence: it gives wrong words 0.95 too. */
const CONFIDENCE = 0.9;

export interface LiveOptions {
  interim_results: boolean;
  vad_events: boolean;
  /** Both in ms of quiet; infinite where turned off. */
  endpointing: number;
  utterance_end_ms: number;
}

export interface LiveClient {
  send(message: object): void;
  fail(error: unknown): void;
}

export class LiveTranscript {
  readonly #options: LiveOptions;
  readonly #submit: Submit;
  readonly #client: LiveClient;
  readonly #requestID = randomUUID();
  readonly #vad = createVad();
  readonly #segment = new Segment();
  readonly #jobs = new Set<Job>();
  readonly #feed = inVadFrames((frame) => this.#hear(frame));
  /** Recognises the segment as it stood at the present pause. */
  #interim: Job | undefined;
  /** Final results and what follows them go out in order, each after the one before. */
  #sent: Promise<void> = Promise.resolve();
  #heardMs = 0;
  #segmentStartMs = 0;
  #owesSpeechFinal = false;
  #owesUtteranceEnd = false;

  constructor(options: LiveOptions, submit: Submit, client: LiveClient) {
    this.#options = options;
    this.#submit = submit;
    this.#client = client;
  }

  push(samples: Int16Array): void {
    this.#feed(samples);
  }

  /** Call when all the audio that has arrived is in, so that a pause already over is not taken for the latest. */
  offerInterim(): void {
    const segment = this.#segment;
    if (!this.#options.interim_results || this.#interim || !segment.hasSpeech || segment.quietMs < INTERIM_PAUSE_MS)
      return;
    const job = this.#recognise();
    const results = this.#results({ is_final: false });
    this.#interim = job;
    Promise.all([job.text, this.#sent]).then(([text]) => {
      if (text && this.#interim === job) this.#client.send(results(text));
    }, this.#client.fail);
  }

  /** Always answered, with an empty transcript if there was no new speech. */
  finalize(): void {
    this.#endSegment({ from_finalize: true });
  }

  /** Resolves once the last results and the closing Metadata have been sent. */
  finish(): Promise<void> {
    this.#endSegment({ speech_final: this.#owesSpeechFinal });
    const created = new Date().toISOString();
    this.#sendInOrder({
      type: 'Metadata',
      request_id: this.#requestID,
      created,
      duration: this.#heardMs / 1000,
      channels: 1,
    });
    return this.#sent;
  }

  cancel(): void {
    for (const job of this.#jobs) job.cancel();
    this.#vad.close();
  }

  #hear(frame: Int16Array): void {
    const segment = this.#segment;
    const { vad_events, endpointing, utterance_end_ms } = this.#options;
    const hadSpeech = segment.hasSpeech;
    this.#heardMs += FRAME_MS;
    if (segment.add(frame, this.#vad.push(frame)[0] ?? 0)) {
      this.#interim?.cancel();
      this.#interim = undefined;
      this.#owesSpeechFinal = true;
      this.#owesUtteranceEnd = true;
      if (vad_events && !hadSpeech)
        this.#client.send({ type: 'SpeechStarted', channel: [0, 1], timestamp: this.#heardMs / 1000 });
    }
    if (this.#owesSpeechFinal && segment.quietMs >= endpointing) {
      this.#owesSpeechFinal = false;
      this.#endSegment({ speech_final: true });
    }
    const endsUtterance = this.#owesUtteranceEnd && segment.quietMs >= utterance_end_ms;
    if (segment.isFull || (endsUtterance && segment.hasSpeech)) this.#endSegment({});
    if (endsUtterance) {
      this.#owesUtteranceEnd = false;
      this.#sendInOrder({
        type: 'UtteranceEnd',
        channel: [0, 1],
        last_word_end: (this.#heardMs - segment.quietMs) / 1000,
      });
    }
  }

  #recognise(): Job {
    const job = this.#submit(this.#segment.samples());
    const forget = (): boolean => this.#jobs.delete(job);
    this.#jobs.add(job);
    job.text.then(forget, forget);
    return job;
  }

  #endSegment(flags: { speech_final?: boolean; from_finalize?: boolean }): void {
    const job = this.#segment.hasSpeech ? (this.#interim ?? this.#recognise()) : undefined;
    job?.hurry();
    const results = this.#results({ is_final: true, ...flags });
    this.#sent = this.#sent
      .then(async () => this.#client.send(results((await job?.text) ?? '')))
      .catch(this.#client.fail);
    this.#interim = undefined;
    this.#segment.clear();
    this.#segmentStartMs = this.#heardMs;
  }

  #sendInOrder(message: object): void {
    this.#sent = this.#sent.then(() => this.#client.send(message));
  }

  /** A Results message for the segment as it stands now, waiting only for its words. */
  #results(flags: object): (transcript: string) => object {
    const span = { start: this.#segmentStartMs / 1000, duration: (this.#heardMs - this.#segmentStartMs) / 1000 };
    return (transcript) => ({
      type: 'Results',
      channel_index: [0, 1],
      ...span,
      speech_final: false,
      from_finalize: false,
      ...flags,
      channel: { alternatives: [{ transcript, confidence: transcript ? CONFIDENCE : 0, words: [] }] },
      metadata: { request_id: this.#requestID },
    });
  }
}
