import * as z from 'zod';
import { esml, type Turn } from '../kit/index.ts';
import { findItems, isSameItem, splitItems } from './items.ts';

const MAX_ITEM_CHARS = 200;
const MAX_ITEMS_PER_LIST = 100;
/** All lists together, with room to spare in a skill's storage. */
const MAX_TOTAL_CHARS = 60_000;

export const storage = z.object({
  lists: z.array(z.object({ name: z.string(), items: z.array(z.string()) })).default([]),
});
export const blackboard = z.object({ list: z.string().default('') });
export type State = { storage: z.output<typeof storage>; blackboard: z.output<typeof blackboard> };

export const spoken = (items: string[], type: 'conjunction' | 'disjunction' = 'conjunction'): string =>
  new Intl.ListFormat('en', { type }).format(items);
export const labelOf = (list: string): string => (list === 'todo' ? 'to-do' : list);
export const chosenName = (turn: Turn<State>): string => `${labelOf(turn.blackboard.list)} list`;

export const listsOf = ({ storage }: Turn<State>): string[] => [
  ...new Set(['shopping', 'todo', ...storage.lists.map(({ name }) => name)]),
];

export const chosenItems = ({ storage, blackboard }: Turn<State>): string[] =>
  storage.lists.find(({ name }) => name === blackboard.list)?.items ?? [];

export function setItems({ storage, blackboard }: Turn<State>, items: string[]): void {
  storage.lists = storage.lists.filter(({ name }) => name !== blackboard.list);
  if (items.length > 0) storage.lists.push({ name: blackboard.list, items });
}

/** Where no list was named, the only one that could be meant will do. */
export function assumeList(
  { storage, blackboard }: Turn<State>,
  fits: (items: string[]) => boolean = () => true,
): void {
  const [first, second] = storage.lists.filter(({ items }) => fits(items));
  if (!second) blackboard.list = (first ?? storage.lists[0])?.name ?? 'shopping';
}

export function addItems(turn: Turn<State>, phrase: string, sentence: string): void {
  const before = chosenItems(turn);
  // "Wash and fold the laundry" is one task.
  const named = turn.blackboard.list === 'todo' ? [phrase] : splitItems(phrase, sentence);
  const known = named.filter((item) => before.some((other) => isSameItem(item, other)));
  const fresh = named.filter(
    (item, at) => !known.includes(item) && named.findIndex((other) => isSameItem(item, other)) === at,
  );
  const isFull =
    before.length + fresh.length > MAX_ITEMS_PER_LIST || JSON.stringify([turn.storage, fresh]).length > MAX_TOTAL_CHARS;
  if (named.length === 0) turn.say("I didn't catch anything to add.");
  else if (fresh.some((item) => item.length > MAX_ITEM_CHARS))
    turn.say("That's too long for me to write down. Try it in fewer words.");
  else if (fresh.length === 0) turn.say(`You already have ${spoken(known)} on your ${chosenName(turn)}.`);
  else if (isFull) turn.say(`There's no room for that on your ${chosenName(turn)}. Take something off first.`);
  else {
    setItems(turn, [...before, ...fresh]);
    turn.show({ title: chosenName(turn), text: fresh.join('\n') });
    turn.say(esml`<anim cat='yes' nonBlocking='true'/> I added ${spoken(fresh)} to your ${chosenName(turn)}.`);
    if (known.length > 0) turn.say(`You already had ${spoken(known)}.`);
  }
}

export function removeItems(turn: Turn<State>, phrase: string, sentence: string): void {
  const isOneEntry = findItems(chosenItems(turn), phrase).length > 0;
  const removed: string[] = [];
  const doubts: string[] = [];
  for (const named of isOneEntry ? [phrase] : splitItems(phrase, sentence)) {
    const found = findItems(chosenItems(turn), named);
    if (found.length === 0) doubts.push(`I don't see ${named} on your ${chosenName(turn)}.`);
    else if (found.length > 1) doubts.push(`That could be ${spoken(found, 'disjunction')}, so I left them on.`);
    else {
      removed.push(...found);
      setItems(
        turn,
        chosenItems(turn).filter((item) => !found.includes(item)),
      );
    }
  }
  if (removed.length > 0) turn.say(`I took ${spoken(removed)} off your ${chosenName(turn)}.`);
  turn.say(doubts.join(' ') || (removed.length > 0 ? '' : "I didn't catch what to take off."));
}
