// Made-up audio in which every sample of a word holds that word's number, so that tests can say exactly what is heard.
const lexicon = [''];
const LOUD = 8000;
const FAINT = 500;

export const WORD_MS = 256;

/** A word of `~` is a sound that passes for speech and has no words in it. */
export function spoken(text, { wordMs = WORD_MS, faint = false } = {}) {
  const words = text.split(' ');
  const samples = new Int16Array(words.length * wordMs * 16);
  words.forEach((word, at) => {
    if (!lexicon.includes(word)) lexicon.push(word);
    samples.fill((faint ? FAINT : LOUD) + lexicon.indexOf(word), at * wordMs * 16, (at + 1) * wordMs * 16);
  });
  return samples;
}

export const quiet = (ms) => new Int16Array(ms * 16);

export function wordsIn(samples) {
  const words = [];
  for (let at = 0; at < samples.length; at++) {
    if (samples[at] !== 0 && samples[at] !== samples[at - 1]) words.push(lexicon[samples[at] % FAINT]);
  }
  return words.filter((word) => word !== '~').join(' ');
}

export const samplesOf = (bytes) => new Int16Array(Uint8Array.from(bytes).buffer);
