import { esml, type Turn } from '../kit/index.ts';

const MAX_DICE = 20;
const MAX_SIDES = 1000;

export function flipCoin(turn: Turn): void {
  const side = turn.pick(['Heads', 'Tails']);
  turn.say(esml`${turn.pick(['Up it goes.', 'Here we go.', 'Call it in the air.'])} <sfx cat='whoosh'/>`);
  turn.show({ text: side });
  turn.say(esml`${turn.pick(["It's", 'It landed on', 'We have'])} ${side.toLowerCase()}! <break size='1'/>`);
}

const isBetween = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;

export const rollDice =
  (usualCount: number) =>
  (turn: Turn): void => {
    const count = Number(turn.entities.count ?? usualCount);
    const sides = Number(turn.entities.sides ?? 6);
    if (!isBetween(count, 1, MAX_DICE) || !isBetween(sides, 2, MAX_SIDES)) {
      turn.say(esml`<ssa cat='confused'/> I can roll up to ${MAX_DICE} dice, with 2 to ${MAX_SIDES} sides each.`);
      return;
    }
    const rolls = Array.from({ length: count }, () => 1 + Math.floor(turn.random() * sides));
    const total = rolls.reduce((sum, roll) => sum + roll);
    const result =
      count === 1 ? `${total}.` : `${new Intl.ListFormat('en').format(rolls.map(String))}. That makes ${total}.`;
    turn.say(esml`${turn.pick(['Rolling.', 'Shake, shake.', 'Here goes.'])} <sfx cat='drumroll'/>`);
    turn.show({ title: count > 1 ? rolls.join(' + ') : undefined, text: String(total) });
    turn.say(esml`I rolled ${result} <break size='1'/>`);
  };

export function pickNumber(turn: Turn): void {
  const ends = [Number(turn.entities.from ?? 1), Number(turn.entities.to ?? 10)];
  const [least, most] = [Math.min(...ends), Math.max(...ends)];
  if (!ends.every(Number.isSafeInteger)) {
    turn.say(esml`<ssa cat='confused'/> I can only pick between whole numbers.`);
    return;
  }
  const number = least + Math.floor(turn.random() * (most - least + 1));
  turn.show({ title: `${least} to ${most}`, text: String(number) });
  turn.say(esml`${turn.pick(['I pick', "Let's go with", "I'm thinking of"])} ${number}. <break size='1'/>`);
}
