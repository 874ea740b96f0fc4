import type { Member } from '../../protocol/context.ts';
import { groupBy } from '../group-by.ts';
import type { Fields, Reader } from '../rule/program.ts';
import { wordsOf } from '../text/normalise.ts';
import { readClockDigits, readDigits, readFraction, readNumber } from './numbers.ts';

interface Phrase {
  words: string[];
  fields: Fields;
}

/** Reads any of some phrases, which are worked out only if a grammar asks for them. */
function phraseReader(list: () => Phrase[]): Reader {
  let byFirstWord: Map<string, Phrase[]> | undefined;
  return (tokens, start) => {
    byFirstWord ??= groupBy(list(), ({ words }) => words.slice(0, 1));
    return (byFirstWord.get(tokens[start]?.word ?? '') ?? [])
      .filter(({ words }) => words.every((word, offset) => (tokens[start + offset]?.word ?? word) === word))
      .map(({ words, fields }) => ({ end: Math.min(start + words.length, tokens.length + 1), fields }));
  };
}

/** A name, and its possessive, whose apostrophe the normaliser drops. */
export function nameForms(name: string): string[][] {
  return /[\p{L}\d]/u.test(name) ? [wordsOf(name), wordsOf(`${name.trim().replace(/\.$/, '')}'s`)] : [];
}

function crewPhrases(members: readonly Member[]): Phrase[] {
  return members.flatMap(({ id, firstName, lastName }) => {
    if (!firstName) return [];
    const namesakes = members.filter((other) => other.firstName?.toLowerCase() === firstName.toLowerCase());
    const byFirstName = { _users: namesakes.map((other) => other.id).join(','), _first: firstName };
    const byFullName = { _users: id, _first: firstName, _last: lastName };
    return [
      ...nameForms(firstName).map((words) => ({ words, fields: byFirstName })),
      ...(lastName ? nameForms(`${firstName} ${lastName}`).map((words) => ({ words, fields: byFullName })) : []),
    ];
  });
}

/** Hints such as `$YESNO` name a set of words, and are not words themselves. */
const hintPhrases = (hints: readonly string[]): Phrase[] =>
  hints.filter((hint) => !hint.startsWith('$')).map((hint) => ({ words: wordsOf(hint), fields: { _hint: hint } }));

/** The factories and handles that are written in code, for one request. */
export function createReaders(members: readonly Member[], hints: readonly string[]): Map<string, Reader> {
  return new Map([
    ['factory:number', readNumber],
    ['factory:digits', readDigits],
    ['factory:fraction', readFraction],
    ['factory:clock_digits', readClockDigits],
    ['handle:crew', phraseReader(() => crewPhrases(members))],
    ['handle:hints', phraseReader(() => hintPhrases(hints))],
  ]);
}

export const READER_NAMES: string[] = [...createReaders([], []).keys()];
