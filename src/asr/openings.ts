import { findPhrase, type Word, wordsOf } from './phrases.ts';

/** Spellings of the wake word's end that start no request. */
const TAIL_SPELLING = /^(ee?|i)?(bo|boe|bow|beau)$/;
/** What recognisers make of a lone "-bo": a rhyme, an interjection, or what Whisper writes for any short noise. */
const TAIL_ALONE = /^(\p{L}{0,6}(o|oh|oe|ow|eau)|yeah|yep|well|ok|okay|uh|huh|h?mm|you|thank you|thanks|bye)$/u;
/** "Yes or no", however the middle of it was heard. */
const BOTH_ANSWERS = /\b(yes|yeah)\b.*\bno$/;

const keysOf = (words: Word[]): string => words.map((word) => word.key).join(' ');

export const soundsLikeWakeTail = (text: string): boolean => TAIL_ALONE.test(keysOf(wordsOf(text)));

export function withoutWakeTail(text: string): string {
  const [first, second] = wordsOf(text);
  return first && TAIL_SPELLING.test(first.key) ? text.slice(second?.start ?? text.length) : text;
}

/** Whether these sound more like the end of the robot's question than like an answer to it. */
export function soundsLikeQuestion(text: string): boolean {
  const words = wordsOf(text);
  if (words.length < 2) return false;
  return text.trimEnd().endsWith('?') || /\bor\b|(?<!\bthank )\b(you|your)\b/.test(keysOf(words));
}

/** As in "no thank you". */
const MAX_WORDS_AFTER_ANSWER = 2;

/** The robot's "yes or no" is misheard in many ways, which hold an answer but seldom as plainly as a person gives it. */
export function soundsLikeBareAnswer(text: string, answers: string[]): boolean {
  const answer = findPhrase(text, answers);
  return answer?.isFirstWord === true && wordsOf(text.slice(answer.end)).length <= MAX_WORDS_AFTER_ANSWER;
}

/** How many of the first words heard are the last words of the prompt, allowing for a third being misheard. */
function overlap(heard: Word[], prompt: Word[]): number {
  let best = { length: 0, score: 0 };
  for (let length = 1; length <= Math.min(heard.length, prompt.length); length++) {
    const same = prompt.slice(-length).map((word, at) => {
      const key = heard[at]?.key ?? '';
      // The microphone can open in the middle of the first word.
      return word.key === key || (at === 0 && length > 1 && word.key.endsWith(key));
    });
    const score = same.filter(Boolean).length;
    if (score > best.score && score * 3 >= length * 2) best = { length, score };
  }
  return best.length;
}

interface EchoClues {
  /** The robot's question, where the hub wrote it. */
  prompt?: string;
  /** The answers that the robot expects. */
  answers: string[];
  /** The voice was in mid-flow when the audio began, as the robot's own is. */
  wasUnderWay: boolean;
}

/** People do answer with a question's last words ("the left door"), but seldom with this many. */
const LONGEST_QUOTED_ANSWER_WORDS = 3;

/** The words at the start of an answer's audio, less any that are the end of the robot's own question. */
export function withoutEcho(text: string, { prompt, answers, wasUnderWay }: EchoClues): string {
  const words = wordsOf(text);
  const length = overlap(words, wordsOf(prompt ?? ''));
  const restAt = words[length]?.start ?? text.length;
  const echo = text.slice(0, restAt);
  const standsAlone = length === words.length || echo.includes('?');
  if (length > LONGEST_QUOTED_ANSWER_WORDS || soundsLikeQuestion(echo)) return text.slice(restAt);
  if (wasUnderWay && (length > 1 || (length === 1 && standsAlone))) return text.slice(restAt);

  // With no prompt to compare, or one too badly heard, the form of the words is the only clue.
  const [, question, reply] = /^([^?]*\?)\s*(\S.*)$/.exec(text) ?? [];
  if (question && reply && soundsLikeQuestion(question) && findPhrase(reply, answers)) return reply;
  const answer = findPhrase(text, answers);
  if (!answer) return text;
  const offersChoice = /^\W*or\b/i.test(text.slice(answer.end)) || (wasUnderWay && BOTH_ANSWERS.test(keysOf(words)));
  return offersChoice || (!answer.isFirstWord && soundsLikeQuestion(text)) ? '' : text;
}
