import { pause } from '../app/async.ts';

const READING_MS_PER_CHAR = 35;
/** Some engines never report that they have finished. No voice is slower than this. */
const SLOWEST_MS_PER_CHAR = 150;
const START_UP_MS = 2000;

/** An English voice. One on this device comes first, since the others send the words to the browser's maker. */
export function chooseVoice(): SpeechSynthesisVoice | undefined {
  const rank = (voice: SpeechSynthesisVoice): number =>
    Number(voice.localService) * 4 + Number(voice.default) * 2 + Number(/US$/.test(voice.lang));
  return globalThis.speechSynthesis
    ?.getVoices()
    .filter((voice) => voice.lang.startsWith('en'))
    .sort((a, b) => rank(b) - rank(a))[0];
}

/** Says the words. With no voice or no volume it takes as long as reading the caption does. */
export async function speak(text: string, volume: number, signal: AbortSignal): Promise<void> {
  const voice = volume > 0 ? chooseVoice() : undefined;
  if (!voice) return pause(text.length * READING_MS_PER_CHAR, signal);
  // Chrome cuts off an utterance after about 15 seconds.
  for (const sentence of text.split(/(?<=[.!?]) /)) {
    if (signal.aborted) return;
    const ended = new AbortController();
    const utterance = Object.assign(new SpeechSynthesisUtterance(sentence), {
      voice,
      lang: voice.lang,
      volume,
      pitch: 1.3,
    });
    utterance.onend = utterance.onerror = () => ended.abort();
    const silence = (): void => speechSynthesis.cancel();
    signal.addEventListener('abort', silence);
    speechSynthesis.speak(utterance);
    await pause(START_UP_MS + sentence.length * SLOWEST_MS_PER_CHAR, AbortSignal.any([signal, ended.signal]));
    signal.removeEventListener('abort', silence);
  }
}
