import type { Context, SkillState } from '../../protocol/context.ts';

/** What the person at the browser has chosen to tell him. */
export interface Surroundings {
  name: string;
  city: string;
  coordinates: { lat: number; lng: number } | null;
}

const MEMBER_ID = 'virtual-member';

/** Local time with its offset, as a robot writes it. */
export function localIso(timestampMs: number, offsetMinutes: number): string {
  const local = new Date(timestampMs + offsetMinutes * 60_000).toISOString().slice(0, -1);
  const offset = new Date(Math.abs(offsetMinutes) * 60_000).toISOString().slice(11, 16);
  return `${local}${offsetMinutes < 0 ? '-' : '+'}${offset}`;
}

export function contextOf({ name, city, coordinates }: Surroundings, skill: SkillState | undefined): Context {
  const now = new Date();
  const firstName = name.trim();
  const users = firstName ? [{ id: MEMBER_ID, firstName, phoneticName: firstName }] : [];
  return {
    // The hub treats older releases differently.
    general: { release: '1.9.2' },
    runtime: {
      perception: { speaker: users[0]?.id ?? null, peoplePresent: users.map(({ id }) => ({ id })) },
      location: {
        iso: localIso(now.getTime(), -now.getTimezoneOffset()),
        city: city.trim() || undefined,
        countryCode: navigator.language.match(/-([A-Z]{2})\b/)?.[1],
        ...coordinates,
      },
      loop: { users },
      dialog: { referent: null },
    },
    skill: skill ?? { id: null },
  };
}
