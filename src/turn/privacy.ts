import type { Member, Runtime } from '../protocol/context.ts';
import type { Manifest } from '../protocol/manifest.ts';
import type { NluResult } from '../protocol/results.ts';
import type { SkillRequest } from '../protocol/skill-api.ts';

type Allowed = NonNullable<Manifest['allow']>;

// Each part is built from a list of what may pass, so that a field we do not know cannot carry a name out.

function memberFor(member: Member, allow: Allowed): Member {
  const { id, accountId, firstName, lastName, phoneticName, gender, birthdate } = member;
  return {
    id,
    accountId,
    ...(allow.includes('names') && { firstName, lastName, phoneticName, gender }),
    ...(allow.includes('birthdays') && { birthdate }),
  };
}

function runtimeFor({ character, perception, location, loop, dialog }: Runtime, allow: Allowed): Runtime {
  return {
    character,
    perception: perception && {
      speaker: perception.speaker,
      peoplePresent: perception.peoplePresent?.map(({ id, entityId, type, confidence }) => ({
        id,
        entityId,
        type,
        confidence,
      })),
    },
    // Any skill may know the local time.
    location: location && (allow.includes('location') ? location : { iso: location.iso }),
    loop: loop && {
      loopId: loop.loopId,
      owner: loop.owner,
      jibo: loop.jibo,
      users: loop.users.map((member) => memberFor(member, allow)),
    },
    dialog: dialog && { referent: dialog.referent },
  };
}

/** The parser fills these two from the household, so they can hold more than the person said. */
function nluFor(nlu: NluResult | undefined, allow: Allowed): NluResult | undefined {
  if (!nlu?.entities?.loopMemberReferent || allow.includes('names')) return nlu;
  const { 'given-name': _given, 'last-name': _last, ...entities } = nlu.entities;
  return { ...nlu, entities };
}

/** A request with only the personal data that an outside skill has been allowed. */
export function forOutsideSkill({ data, ...envelope }: SkillRequest, allow: Allowed = []): SkillRequest {
  const { accountID, robotID, lang, release, remoteAddress } = data.general;
  const nlu = nluFor(data.nlu, allow);
  return {
    ...envelope,
    data: {
      ...data,
      general: { accountID, robotID, lang, release, ...(allow.includes('location') && { remoteAddress }) },
      runtime: runtimeFor(data.runtime, allow),
      result: { ...data.result, ...(nlu && { nlu }) },
      nlu,
    },
  };
}
