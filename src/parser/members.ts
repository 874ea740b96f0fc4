import type { Member } from '../protocol/context.ts';
import type { Tags } from './rule/tags.ts';
import { type Token, wordsOf } from './text/normalise.ts';
import { nameForms } from './values/readers.ts';

const spaced = (words: string[]): string => ` ${words.join(' ')} `;

const isNamed = (name: string | undefined, said: string): boolean =>
  nameForms(name ?? '').some((form) => spaced(form) === spaced(wordsOf(said)));

function candidates(entities: Tags, tokens: readonly Token[], members: readonly Member[]): readonly Member[] {
  const given = entities.GivenName ?? entities['given-name'];
  const last = entities.LastName ?? entities['last-name'];
  if (given) return members.filter((one) => isNamed(one.firstName, given) && (!last || isNamed(one.lastName, last)));
  const text = spaced(tokens.map(({ word }) => word));
  const isSaid = (name: string): boolean => nameForms(name).some((form) => text.includes(spaced(form)));
  const inFull = members.filter(
    ({ firstName, lastName }) => firstName && lastName && isSaid(`${firstName} ${lastName}`),
  );
  return inFull.length > 0 || given === undefined ? inFull : members.filter(({ firstName }) => isSaid(firstName ?? ''));
}

/** The entities that name the household member whom a result refers to. A name that fits two people names neither. */
export function memberEntities(entities: Tags, tokens: readonly Token[], members: readonly Member[]): Tags {
  const [member, another] = candidates(entities, tokens, members);
  if (!member || another) return {};
  return { loopMemberReferent: member.id, 'given-name': member.firstName ?? '', 'last-name': member.lastName ?? '' };
}
