/**
 * Plays the dungeon from what the robot says, as a person would. `say(text)` resolves with the words of the reply.
 * It buys its gear on the way, so it wins whatever the dice do.
 */
export function dungeonPlayer(say) {
  const isFighting = (words) => /(attack, or run away\?|What now\?|Your move\.)$/.test(words);

  /** Says each line in turn, fights whatever appears, and returns the last reply. */
  return async function play(...lines) {
    let words = '';
    for (const line of lines) {
      words = await say(line);
      while (isFighting(words)) words = await say(/Your health is [1-3]\./.test(words) ? 'drink a potion' : 'attack');
    }
    return words;
  };
}

/** Ends in the library, with a sword and 22 coins. */
export const FIRST_HALF = [
  "let's play the dungeon game",
  'buy some gear',
  'buy a sword',
  "that's all",
  'enter the dungeon',
  'go west',
  'search',
  'north',
  'search the room',
];

export const SECOND_HALF = [
  'go east',
  'search',
  'south',
  'east',
  'go shopping',
  "I'd like a shield",
  'a lantern please',
  ...Array(4).fill('buy a potion'),
  'leave the shop',
  'north',
  'west',
  'go north',
];
