import { esml, type Flow, flow, type Turn } from '../kit/index.ts';
import { mapCard, monsterHealth, type State, statusLine } from './game.ts';
import { FULL_HEALTH, KEY_ROOM, WARE_NAMES } from './world.ts';

const COMMAND_RULE = 'dungeon/command';

function save(turn: Turn<State>): void {
  turn.storage.saved = structuredClone(turn.blackboard.game);
  turn.say(esml`<sfx cat='sparkles'/> Your game is saved.`);
}

/** Ends with the outcome `cancel`, or throws `quit` for the main flow to catch, however deep the player is. */
const quit: Flow<State> = flow({
  steps: {
    sure: {
      ask: 'Do you want to stop playing?',
      listen: COMMAND_RULE,
      hints: ['$YESNO'],
      answer: ({ intent }) => (intent === 'yes' || intent === 'quit' ? 'offerSave' : { end: 'cancel' }),
    },
    offerSave: {
      ask: 'Shall I save your game first?',
      listen: COMMAND_RULE,
      hints: ['$YESNO'],
      answer(turn) {
        if (turn.intent === 'yes' || turn.intent === 'save') save(turn);
        else if (turn.intent !== 'no') return { noMatch: true };
        turn.storage.interrupted = undefined;
        return { throw: 'quit' };
      },
    },
  },
});

const ASIDES = ['gear', 'map', 'drink', 'save', 'quit', 'newGame'] as const;

/** What a player can do wherever they are. It begins at the step that has the name of the intent. */
export const aside: Flow<State> = flow({
  steps: {
    choose: ({ intent }) => ASIDES.find((name) => name === intent),
    gear(turn) {
      const { game } = turn.blackboard;
      const carried = WARE_NAMES.flatMap((ware) => {
        const count = game.pack.filter((item) => item === ware).length;
        return count === 0 ? [] : count === 1 ? `a ${ware}` : `${count} ${ware}s`;
      });
      if (monsterHealth(game, KEY_ROOM) === 0) carried.push('the brass key');
      turn.show({ title: statusLine(game), text: carried.join('\n') || 'No gear' });
      turn.say(
        `Your health is ${game.health} of ${FULL_HEALTH}, and your purse holds ${game.coins}. You carry ${new Intl.ListFormat('en').format(carried) || 'nothing but high hopes'}.`,
      );
    },
    map: { show: ({ blackboard }) => mapCard(blackboard.game), say: esml`Here's your map. <break size='4'/>` },
    drink(turn) {
      const { game } = turn.blackboard;
      if (!game.pack.includes('potion')) return turn.say('You have no potion. The mole sells them.');
      if (game.health === FULL_HEALTH) return turn.say("You're in perfect health, so you keep it for later.");
      game.pack.splice(game.pack.indexOf('potion'), 1);
      game.health = FULL_HEALTH;
      turn.say(esml`<sfx cat='sparkles'/> It tastes of turnip. You feel as good as new.`);
    },
    save,
    quit: { subflow: quit, next: (turn, outcome) => turn.say(outcome === 'cancel' ? 'On we go, then.' : '') },
    newGame: {
      ask: 'Do you want to give up this adventure and start from the beginning?',
      answer: ({ intent }) => (intent === 'yes' ? { throw: 'newGame' } : undefined),
    },
  },
});

const HINTS = ['attack', 'run away', 'search', 'potion', 'sword', 'shield', 'lantern', 'save', 'quit'];

/** The parts that every question of the game shares. `help` lists what can be said there. */
export function command(help: string) {
  return {
    listen: COMMAND_RULE,
    hints: HINTS,
    noMatch: [help, `${help} Or say, show my gear, show the map, save, or quit.`, `One more try. ${help}`],
    noInput: [`Take your time. ${help}`],
    giveUp: { throw: 'away' },
  };
}

/** For an answer that a question has no use for itself. */
export const asideOrMiss = ({ intent }: Turn): 'aside' | { noMatch: true } =>
  ASIDES.some((name) => name === intent) ? 'aside' : { noMatch: true };

/** Keeps the game safe before a question, which may never be answered. */
export function bookmark({ storage, blackboard }: Turn<State>): void {
  storage.interrupted = structuredClone(blackboard.game);
}
