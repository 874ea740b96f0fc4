import { esml, type Flow, flow } from '../kit/index.ts';
import { aside, asideOrMiss, bookmark, command } from './asides.ts';
import { type State, statusLine } from './game.ts';
import { DIRECTIONS, WARE_NAMES, WARES, type Ware } from './world.ts';

const PRICES = WARE_NAMES.map((ware) => `a ${ware} for ${WARES[ware].price}`).join(', ');

/** Entered from the camp before the game, and from the mole's burrow during it. */
export const shop: Flow<State> = flow({
  notepad: { ware: 'potion' as Ware, deals: 0 },
  steps: {
    wares: {
      say: ({ blackboard }) => `The mole has ${PRICES}. Your purse holds ${blackboard.game.coins}.`,
      next: 'wait',
    },
    wait(turn) {
      bookmark(turn);
      return 'counter';
    },
    counter: {
      ...command('You can say, buy a sword, sell my shield, what do you have, or leave.'),
      ask: [
        { text: 'What would you like?', when: ({ notepad }) => notepad.deals === 0 },
        { text: 'Anything else?', when: ({ notepad }) => notepad.deals > 0, weight: 3 },
        { text: 'Will there be anything more?', when: ({ notepad }) => notepad.deals > 0 },
      ],
      show: ({ blackboard }) => ({
        title: statusLine(blackboard.game),
        buttons: [
          ...WARE_NAMES.map((ware) => ({ label: ware, intent: ware })),
          { label: 'leave', intent: 'leave', color: 'cancel' },
        ],
      }),
      answer(turn) {
        const { intent = '', entities } = turn;
        const ware = WARE_NAMES.find((name) => name === (entities.ware ?? intent));
        if (ware) {
          turn.notepad = { ware, deals: turn.notepad.deals + 1 };
          return intent === 'sell' ? 'sell' : 'buy';
        }
        if (['shop', 'look', 'yes'].includes(intent)) return 'wares';
        return ['leave', 'no', 'start', ...DIRECTIONS].includes(intent) ? 'leave' : asideOrMiss(turn);
      },
    },
    buy(turn) {
      const { game } = turn.blackboard;
      const { ware } = turn.notepad;
      const { price, pitch } = WARES[ware];
      if (ware !== 'potion' && game.pack.includes(ware)) turn.say(`You have a ${ware} already.`);
      else if (game.coins < price) turn.say(`A ${ware} costs ${price}, and you have only ${game.coins}.`);
      else {
        game.coins -= price;
        game.pack.push(ware);
        turn.say(esml`<sfx cat='blip'/> The ${ware} is yours. ${pitch} That leaves you ${game.coins}.`);
      }
      return 'wait';
    },
    sell(turn) {
      const { game } = turn.blackboard;
      const { ware } = turn.notepad;
      if (game.pack.includes(ware)) {
        game.pack.splice(game.pack.indexOf(ware), 1);
        game.coins += WARES[ware].price;
        turn.say(`The mole takes back the ${ware} at full price. Now you have ${game.coins}.`);
      } else turn.say(`You have no ${ware} to sell.`);
      return 'wait';
    },
    aside: { subflow: aside, next: 'wait' },
    leave: { say: ['The mole waves, in roughly your direction.', 'The mole bids you mind your head.'] },
  },
});
