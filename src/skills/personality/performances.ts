import * as z from 'zod';
import { esml, type Turn } from '../kit/index.ts';
import piecesText from './pieces.txt';
import { needsName, readBlocks, toSpeech } from './script-files.ts';

export const storage = z.object({ recent: z.array(z.number()).default([]) });
export type PersonalityTurn = Turn<{ storage: z.output<typeof storage> }>;

/** Facts, stories, poems and songs, by kind. */
export const PIECES: ReadonlyMap<string, string[]> = new Map(
  readBlocks(piecesText).map(({ heard: [kind = ''], replies }) => [kind, replies]),
);

/** Says whichever of the replies this robot has not used lately. */
export function sayOneOf(turn: PersonalityTurn, replies: string[] = []): void {
  const name = turn.speaker?.phoneticName || turn.speaker?.firstName;
  const usable = replies.filter((reply) => name || !needsName(reply));
  turn.say(toSpeech(turn.pick(usable, turn.storage.recent), name));
}

export function recite(turn: PersonalityTurn, kind = 'Fact'): void {
  sayOneOf(turn, PIECES.get(kind));
}

const SONG_KINDS: [RegExp, string][] = [
  [/birthday/i, 'BirthdaySong'],
  [/lullab|bedtime|sleep/i, 'Lullaby'],
  [/christmas|holiday|carol|jingle/i, 'HolidaySong'],
];

export function sing(turn: PersonalityTurn): void {
  const kind = SONG_KINDS.find(([words]) => words.test(turn.text))?.[1];
  if (turn.entities.Song && !kind) turn.say("I only know the ones I made up. Here's one.");
  else turn.say(['I wrote this one myself.', 'Ahem.', 'One, two, three.']);
  recite(turn, kind ?? 'Song');
}

/** `filter` picks among the dances in the robot's animation database. */
const DANCES = [
  { filter: 'rom-upbeat', asked: /upbeat|happy|fast/i, intro: 'Make some room!' },
  { filter: 'rom-silly', asked: /silly|funny/i, intro: 'I call this one the loose screw.' },
  { filter: 'rom-ballroom', asked: /ballroom|tango/i, intro: 'Imagine me in a bow tie.' },
  { filter: 'rom-electronic', asked: /electro|techno/i, intro: 'This one is the music of my people.' },
  { filter: 'rom-slowdance', asked: /slow/i, intro: "Let's take it slow." },
  { filter: 'robotic', asked: /the robot|robot dance/i, intro: "I'm a natural at this one." },
  { filter: 'waltz', asked: /waltz/i, intro: 'One two three, one two three.' },
  { filter: 'disco', asked: /disco/i, intro: 'I was born to be a disco ball.' },
];

const BOWS = ['Thank you, thank you.', 'And not one toe stepped on.', 'Phew. That was all three motors.'];

export function dance(turn: PersonalityTurn): void {
  const { filter, intro } = DANCES.find(({ asked }) => asked.test(turn.text)) ?? turn.pick(DANCES, turn.storage.recent);
  turn.say(esml`${intro} <anim cat='dance' filter='${filter}' endNeutral='true'/> ${turn.pick(BOWS)}`);
  turn.emote('MEDIUM_POS', 'LOW_POS');
}

const SURPRISES: Record<string, (turn: PersonalityTurn) => void> = {
  dance,
  sing,
  fact(turn) {
    turn.say("Here's something I found out.");
    recite(turn, 'Fact');
  },
  poem(turn) {
    turn.say('I have prepared a poem.');
    recite(turn, 'Poem');
  },
  story(turn) {
    turn.say("It's story time.");
    recite(turn, 'Story');
  },
};

export function surprise(turn: PersonalityTurn): void {
  SURPRISES[turn.pick(Object.keys(SURPRISES), turn.storage.recent)]?.(turn);
}
