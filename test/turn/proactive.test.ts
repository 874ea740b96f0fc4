import { describe, expect, test } from 'vitest';
import { world } from './world.ts';

const HOUR_MS = 3_600_000;
// A Thursday.
const at = (clock) => ({ location: { iso: `2026-01-01T${clock}:00.000-05:00` } });
const RUNTIME = { ...at('09:00'), perception: { speaker: 'u2', peoplePresent: [{ id: 'u1' }, { id: 'NOT_TRAINED' }] } };
const offering = (registration, more) => [{ id: 'offer', onRobot: true, proactives: [registration], ...more }];

async function trigger(
  w,
  { runtime = RUNTIME, data = { triggerSource: 'NEW_ARRIVAL', triggerData: { looperID: null } } } = {},
) {
  const socket = w.connect('proactive');
  await socket.send('TRIGGER', data);
  await socket.send('CONTEXT', { runtime });
  return socket;
}
const fires = async (w, options) => 'match' in (await trigger(w, options)).sent[0].data;

test('with nothing to offer, the reply is an empty final PROACTIVE', async () => {
  expect((await trigger(world())).sent).toMatchObject([{ type: 'PROACTIVE', final: true, data: {} }]);
});

test("a cloud match is followed by its action, for the trigger's person, in the spec's shape too", async () => {
  const w = world({ skills: [{ id: 'offer', proactives: [{ memo: 'M' }] }] });
  const socket = await trigger(w, {
    data: { triggerSource: 'SURPRISE', triggerData: { triggerType: 'x', looperID: 'u3' } },
  });
  const match = { skillID: 'offer', onRobot: false, isProactive: true, launch: true, skipSurprises: true };
  expect(socket.sent).toMatchObject([{ type: 'PROACTIVE', final: false, data: { match } }, { type: 'SKILL_ACTION' }]);
  expect(w.calls[0].request).toMatchObject({
    type: 'PROACTIVE_LAUNCH',
    data: { result: { memo: 'M' }, runtime: { perception: { speaker: 'u3' } } },
  });
  expect(w.outcomes[0].launches).toMatchObject([{ skillID: 'offer', personIDs: ['u3'] }]);
});

test('the pick is spread evenly over the registrations that hold', async () => {
  const skills = ['a', 'b', 'c'].map((id) => ({ id, onRobot: true, proactives: [{}] }));
  const picks = [0.33, 0.34, 0.66, 0.67].map(async (value) =>
    (await trigger(world({ skills, random: () => value }))).last(),
  );
  expect((await Promise.all(picks)).map(({ data }) => data.match.skillID)).toEqual(['a', 'b', 'b', 'c']);
});

test.each([
  ['FOCUSED_PERSON', 'EXACT', 'u2', 'u1'],
  ['FOCUSED_PERSON', 'NOT', 'UNKNOWN', 'u2'],
  ['NUM_PEOPLE_PRESENT', 'GREATER_THAN', 1, 2],
  ['NUM_IDENTIFIED_PEOPLE_PRESENT', 'LESS_THAN', 2, 1],
  ['PERSON_IDS', 'CONTAINS_ALL', ['u1', 'u2'], ['u1', 'NOT_TRAINED']],
  ['PERSON_IDS', 'CONTAINS_ANY', ['u9', 'u2'], ['u9']],
  ['PERSON_IDS', 'NOT_CONTAIN', ['u9'], 'u1'],
  ['PART_OF_DAY', 'EXACT', { basic: 'MORNING', detail: 'MID' }, { basic: 'MORNING', detail: 'LATE' }],
  ['PART_OF_DAY', 'CONTAINED_IN', [{ basic: 'NIGHT' }, { basic: 'MORNING' }], ['EVENING']],
  ['PART_OF_DAY', 'CONTAINS_ANY', ['MORNING'], ['NIGHT']],
  ['DAY_OF_WEEK', 'CONTAINED_IN', [3, 4], [0, 6]],
  ['TRIGGER_SOURCE', 'NOT', 'SURPRISE', 'NEW_ARRIVAL'],
])('context rule %s %s holds for %j and not for %j', async (field, matchRule, ...values) => {
  const results = values.map((value) =>
    fires(world({ skills: offering({ contextRules: [{ field, matchRule, value }] }) })),
  );
  expect(await Promise.all(results)).toEqual([true, false]);
});

test.each([
  ['04:44', 'NIGHT', 'LATE'],
  ['04:45', 'MORNING', 'EARLY'],
  ['21:30', 'EVENING', 'LATE'],
  ['00:10', 'NIGHT', 'MID'],
])("%s on the robot's clock is %s %s, and a robot with no clock has no part of day", async (clock, basic, detail) => {
  const skills = offering({ contextRules: [{ field: 'PART_OF_DAY', matchRule: 'EXACT', value: { basic, detail } }] });
  expect(await fires(world({ skills }), { runtime: at(clock) })).toBe(true);
  expect(await fires(world({ skills }), { runtime: {} })).toBe(false);
});

describe('history rules', () => {
  const nowMs = world().clock.now();
  const launches = () =>
    [
      { timestamp: nowMs - HOUR_MS, skillID: 'news', intent: 'read', personIDs: ['u1'], payload: { topic: 'sport' } },
      { timestamp: nowMs - 5 * HOUR_MS, skillID: 'news', intent: 'skim', personIDs: ['u9'] },
      { timestamp: nowMs - 30 * HOUR_MS, skillID: 'clock', intent: 'time', personIDs: ['u1', 'u2'] },
    ].map((launch) => ({ ...launch, sessionID: 'S1' }));
  const holds = (rule, IHQueries) => fires(world({ launches, skills: offering({ IHRules: [rule] }, { IHQueries }) }));
  const where = (field, match, value, key) => ({ queryRules: [{ field, match, value, key }] });

  test.each([
    [{}, 3],
    [where('skillID', undefined, 'news'), 2],
    [where('skillID', 'NOT', 'news'), 1],
    [where('intent', 'ONE_OF', ['skim', 'time']), 2],
    [where('personIDs', 'CONTAINS', 'u1'), 2],
    [where('personIDs', 'NOT_CONTAIN', 'u1'), 1],
    [where('personIDs', 'CONTAINS_ALL', ['u1', 'u2']), 1],
    [where('personIDs', 'CONTAINS_ANY', ['u9', 'u2']), 2],
    [where('payload', 'EXACT', 'sport', 'topic'), 1],
    [{ personIDs: 'PresentPeople' }, 2],
    [{ startTimeOffset: [-1, 'day'], endTimeOffset: [-90, 'min'] }, 1],
    [{ startTimeOffset: 'SinceWaking' }, 1],
  ])('%j counts %i', async (query, count) => {
    const named = { Q: { type: 'Count', ...query } };
    expect(await holds({ query: 'Q', matchRule: 'EXACT', value: count }, named)).toBe(true);
    expect(await holds({ query: named.Q, matchRule: 'NOT', value: count })).toBe(false);
  });

  test('the last event, the time since it, and one that never was', async () => {
    const last = (skillID) => ({ type: 'LastEvent', ...where('skillID', 'EXACT', skillID) });
    const since = (skillID, matchRule, value) =>
      holds({ query: last(skillID), transform: 'TimeSince', matchRule, value });
    expect(await holds({ query: last('news'), checkProperty: 'intent', matchRule: 'EXACT', value: 'read' })).toBe(true);
    expect(await holds({ query: last('none'), matchRule: 'EXACT', value: null })).toBe(true);
    expect(await since('news', 'GREATER_THAN', [59, 'minutes'])).toBe(true);
    expect(await since('news', 'GREATER_THAN', [61, 'minutes'])).toBe(false);
    expect(await since('none', 'GREATER_THAN', [9, 'days'])).toBe(true);
  });

  test('a query that does not exist fails its rule', async () => {
    expect(await holds({ query: 'toString', matchRule: 'NOT', value: 1 }, {})).toBe(false);
  });
});

test('a settings rule needs a known person and a readable key, even for NOT', async () => {
  const holds = (matchRule, value, settings, runtime = RUNTIME) =>
    fires(world({ settings, skills: offering({ settingsRules: [{ skill: 's', key: 'on', matchRule, value }] }) }), {
      runtime,
    });
  const on = async (skillID, memberID) => (skillID === 's' && memberID === 'u2' ? { on: true } : {});
  expect(await holds('EXACT', { value: true }, on)).toBe(true);
  expect(await holds('NOT', false, on)).toBe(true);
  expect(await holds('EXACT', false, on)).toBe(false);
  expect(await holds('NOT', false, async () => ({ on: true }), {})).toBe(false);
  expect(await holds('NOT', false, async () => ({}))).toBe(false);
  expect(await holds('NOT', false, () => Promise.reject(new Error('away')))).toBe(false);
});

describe("the owner's policy", () => {
  const quiet = { proactive: { dailyCap: 9, quietHours: { from: '22:00', to: '07:00' } } };

  test.each([
    ['21:59', true],
    ['22:00', false],
    ['03:00', false],
    ['07:00', true],
  ])('quiet hours at %s', async (clock, speaks) => {
    expect(await fires(world({ skills: offering({}), profile: quiet }), { runtime: at(clock) })).toBe(speaks);
    const { match } = (await world({ profile: quiet }).say('time', { context: { runtime: at(clock) } })).last().data;
    expect(match.skipSurprises ?? false).toBe(!speaks);
  });

  test("the daily cap starts again at the robot's midnight", async () => {
    const w = world({ skills: offering({}), profile: { proactive: { dailyCap: 2, quietHours: null } } });
    const results = [];
    for (const clock of ['21:30', '22:30', '23:30', '00:30']) {
      results.push(await fires(w, { runtime: at(clock) }));
      await w.clock.advance(HOUR_MS);
    }
    expect(results).toEqual([true, true, false, true]);
  });

  test('a robot that is over its limit, or held by an operator, stays quiet', async () => {
    expect(await fires(world({ skills: offering({}), admit: () => 'Too many.' }))).toBe(false);
    expect(await fires(Object.assign(world({ skills: offering({}) }), { operator: 'op' }))).toBe(false);
  });
});
