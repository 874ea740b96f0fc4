const YES_NO = ['yes', 'yeap', 'yeah', 'no', 'nah', 'nope', 'sure'];

/** Deepgram takes 100 key terms or 500 tokens, and Whisper reads the last 224 tokens of its prompt. */
const MAX_HINTS = 50;
const MAX_HINT_CHARS = 450;

export interface Word {
  /** Lower case, with no apostrophes. */
  key: string;
  start: number;
  end: number;
}

export function wordsOf(text: string): Word[] {
  return [...text.matchAll(/[\p{L}\p{N}]+(?:['’]\p{L}+)*/gu)].map(({ 0: word, index }) => ({
    key: word.toLowerCase().replace(/['’]/g, ''),
    start: index,
    end: index + word.length,
  }));
}

/** Spells out `$YESNO`, and drops any other `$` name. */
export function expandPhrases(phrases: string[]): string[] {
  const expanded = phrases.map((phrase) => phrase.trim()).flatMap((phrase) => (phrase === '$YESNO' ? YES_NO : phrase));
  return [...new Set(expanded)].filter((phrase) => !phrase.startsWith('$') && wordsOf(phrase).length > 0);
}

/** The robot's name, then as many of the hints as every provider accepts. */
export function recogniserHints(hints: string[]): string[] {
  let chars = 0;
  return expandPhrases(['jibo', ...hints])
    .slice(0, MAX_HINTS)
    .filter((hint) => {
      chars += hint.length;
      return chars <= MAX_HINT_CHARS;
    });
}

/** Where the first of the phrases stands in the text, as whole words in any case. The longer wins a tie. */
export function findPhrase(text: string, phrases: string[]): { isFirstWord: boolean; end: number } | undefined {
  const words = wordsOf(text);
  const wanted = phrases.map(wordsOf).sort((a, b) => b.length - a.length);
  for (let at = 0; at < words.length; at++) {
    const found = wanted.find((phrase) => phrase.every((word, offset) => word.key === words[at + offset]?.key));
    const last = found && words[at + found.length - 1];
    if (last) return { isFirstWord: at === 0, end: last.end };
  }
  return undefined;
}

/** Takes out what Whisper writes for sounds, such as `[BLANK_AUDIO]` and `(door slams)`. Empty if no word is left. */
export function spokenWords(text: string): string {
  const spoken = text.replace(/\[[^[\]]*\]|\([^()]*\)|\*\p{L}[^*]*\*|[♪♫]/gu, ' ').replace(/\s+/g, ' ');
  return wordsOf(spoken).length > 0 ? spoken.trim() : '';
}
