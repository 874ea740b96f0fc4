import { esml, type Flow, flow, type Turn } from '../kit/index.ts';
import { aside, asideOrMiss, bookmark, command } from './asides.ts';
import { fight } from './fight.ts';
import { mapCard, monsterHealth, roomOf, type State } from './game.ts';
import { shop } from './shop.ts';
import { DIRECTIONS, type Direction, FULL_HEALTH, KEY_ROOM, LAST_ROOM, ROOMS, type Room } from './world.ts';

const here = ({ blackboard }: Turn<State>): Room => ROOMS[roomOf(blackboard.game)];
const exits = (turn: Turn<State>): string[] => Object.keys(here(turn).exits);

function walk(turn: Turn<State>, direction: Direction): 'arrive' | 'wait' {
  const { game } = turn.blackboard;
  const next = here(turn).exits[direction];
  const isLocked = next === LAST_ROOM && monsterHealth(game, KEY_ROOM) > 0;
  if (!next || isLocked) {
    turn.say(isLocked ? 'The brass door is locked. The keyhole smells of pond water.' : "There's only wall that way.");
    return 'wait';
  }
  game.cameFrom = roomOf(game);
  game.room = next;
  return 'arrive';
}

/** The cellar itself. It is left only by a throw. */
export const explore: Flow<State> = flow({
  steps: {
    arrive({ blackboard: { game } }) {
      game.room = roomOf(game);
      if (!game.visited.includes(game.room)) game.visited.push(game.room);
      return monsterHealth(game, game.room) > 0 ? 'fight' : 'look';
    },
    look: {
      show: ({ blackboard }) => mapCard(blackboard.game),
      say: (turn) => here(turn).description,
      next: 'wait',
    },
    wait(turn) {
      bookmark(turn);
      return 'choose';
    },
    choose: {
      ...command('You can say a direction, like go north. You can also search, look around, or drink a potion.'),
      ask(turn) {
        const options = [...(turn.blackboard.game.room === 'shop' ? ['shopping'] : []), ...exits(turn)];
        return `You can go ${new Intl.ListFormat('en', { type: 'disjunction' }).format(options)}. What do you do?`;
      },
      show: (turn) => ({
        title: here(turn).name,
        buttons: [...exits(turn), turn.blackboard.game.room === 'shop' ? 'shop' : 'search'].map((intent) => ({
          label: intent,
          intent,
        })),
      }),
      answer(turn) {
        const direction = DIRECTIONS.find((name) => name === turn.intent);
        if (direction) return walk(turn, direction);
        if (turn.intent === 'look' || turn.intent === 'search') return turn.intent;
        if (turn.intent === 'leave') return 'back';
        if (turn.intent !== 'shop' && !turn.entities.ware) return asideOrMiss(turn);
        return turn.blackboard.game.room === 'shop' ? 'shop' : 'noShop';
      },
    },
    back({ blackboard: { game } }) {
      [game.room, game.cameFrom] = [game.cameFrom, roomOf(game)];
      return 'arrive';
    },
    search(turn) {
      const { game } = turn.blackboard;
      const { hoard } = here(turn);
      if (hoard && !game.searched.includes(roomOf(game))) {
        game.searched.push(roomOf(game));
        game.coins += hoard.coins;
        turn.say(esml`<sfx cat='sparkles'/> ${hoard.found} You find ${hoard.coins} coins.`);
      } else turn.say(['You find dust, and under it, older dust.', 'You find nothing but a puzzled beetle.']);
      return 'wait';
    },
    fight: { subflow: fight, next: (_turn, outcome) => (outcome === 'fled' ? 'flee' : 'look') },
    flee: { say: 'You run back the way you came.', next: 'back' },
    shop: { subflow: shop, next: 'wait' },
    noShop: { say: "The mole's shop is east of the stairs.", next: 'wait' },
    aside: { subflow: aside, next: 'wait' },
    revive(turn) {
      const { game } = turn.blackboard;
      Object.assign(game, {
        room: 'stairs',
        cameFrom: 'stairs',
        health: FULL_HEALTH,
        coins: Math.floor(game.coins / 2),
      });
      turn.say(
        esml`<ssa cat='sad'/> Everything goes fuzzy. The mole wheels you to safety, and charges half your coins.`,
      );
      return 'arrive';
    },
  },
  catch: { fainted: 'revive' },
});
