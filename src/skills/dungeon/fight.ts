import { esml, type Flow, flow, type Turn } from '../kit/index.ts';
import { aside, asideOrMiss, bookmark, command } from './asides.ts';
import { monsterHealth, roomOf, type State } from './game.ts';
import { LAST_ROOM, type Monster, ROOMS } from './world.ts';

const MONSTER_MISS_CHANCE = 0.25;

const foe = ({ blackboard }: Turn<State>): Monster => ROOMS[roomOf(blackboard.game)].monster as Monster;
const foeHealth = ({ blackboard: { game } }: Turn<State>): number => monsterHealth(game, roomOf(game));

/** Ends when the monster is beaten, or with the outcome `fled`. Throws `fainted` and `won`. */
export const fight: Flow<State> = flow({
  notepad: { rounds: 0 },
  steps: {
    appear: { say: (turn) => esml`<ssa cat='scared'/> ${foe(turn).appears}`, next: 'wait' },
    wait(turn) {
      bookmark(turn);
      return 'choose';
    },
    choose: {
      ...command('You can say, attack, drink a potion, or run away.'),
      ask: [
        { text: 'Do you attack, or run away?', when: ({ notepad }) => notepad.rounds === 0 },
        { text: 'What now?', when: ({ notepad }) => notepad.rounds > 0 },
        { text: 'Your move.', when: ({ notepad }) => notepad.rounds > 0 },
      ],
      show: (turn) => ({
        title: `You ${turn.blackboard.game.health} - ${foe(turn).name} ${foeHealth(turn)}`,
        buttons: [
          { label: 'attack', intent: 'attack', color: 'confirm' },
          { label: 'drink a potion', intent: 'drink' },
          { label: 'run away', intent: 'leave', color: 'cancel' },
        ],
      }),
      answer(turn) {
        if (turn.intent === 'attack' || turn.intent === 'sword') return 'swing';
        return turn.intent === 'leave' ? { end: 'fled' } : asideOrMiss(turn);
      },
    },
    swing(turn) {
      const { game } = turn.blackboard;
      const room = roomOf(game);
      turn.notepad.rounds += 1;
      if (ROOMS[room].dark && !game.pack.includes('lantern') && turn.random() < 0.5) {
        turn.say('You swing in the dark, and hit a puddle. A lantern would help.');
        return 'parry';
      }
      const damage = (game.pack.includes('sword') ? 3 : 1) + turn.pick([0, 1]);
      game.wounds[room] = (game.wounds[room] ?? 0) + damage;
      turn.say(esml`<sfx cat='whoosh'/> ${turn.pick(['Bonk!', 'Whack!', 'Clang!'])} You hit for ${damage}.`);
      return foeHealth(turn) === 0 ? 'victory' : 'parry';
    },
    parry(turn) {
      const { game } = turn.blackboard;
      const { name, strength, strikes } = foe(turn);
      const damage = turn.random() < MONSTER_MISS_CHANCE ? 0 : strength - Number(game.pack.includes('shield'));
      game.health = Math.max(0, game.health - damage);
      turn.say(damage > 0 ? `${strikes} Your health is ${game.health}.` : `The ${name} lunges, but does no harm.`);
      return game.health === 0 ? { throw: 'fainted' } : 'wait';
    },
    victory(turn) {
      const { game } = turn.blackboard;
      const { falls, coins } = foe(turn);
      game.coins += coins;
      turn.say(esml`<ssa cat='proud'/> ${falls} You gather ${coins} coins.`);
      return game.room === LAST_ROOM ? { throw: 'won' } : undefined;
    },
    aside: { subflow: aside, next: 'wait' },
  },
});
