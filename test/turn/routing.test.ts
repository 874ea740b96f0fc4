import { expect, test } from 'vitest';
import { manifestsSchema } from '../../src/protocol/manifest.ts';
import { route } from '../../src/turn/routing.ts';

const skill = (id, entities, more) => ({ id, intents: [{ name: 'Play', entities, ...more }] });
const SKILLS = manifestsSchema.parse([
  skill('plain'),
  skill('also-plain'),
  skill('any-game', [{ name: 'game', value: '*' }]),
  skill('chess', [{ name: 'game', value: 'chess' }]),
  skill('loud-go', [
    { name: 'game', value: 'go' },
    { name: 'mode', value: 'quiet', matchRule: 'NOT' },
  ]),
  skill('home', [], { whenSetting: 'url' }),
  { id: 'chat', fallback: true },
]);

function routed(nlu, { text = 'words', hotphrase = true, settingNames = {} } = {}) {
  const heard = {
    text,
    hotphrase,
    rules: ['launch'],
    nlu: { intent: 'play', entities: {}, rules: ['launch'], ...nlu },
  };
  return route(heard, { general: {}, runtime: {}, skill: {} }, SKILLS, settingNames)?.manifest.id;
}

test.each([
  [{}, 'plain'],
  [{ game: 'null' }, 'plain'],
  [{ game: 'snap', other: 'x' }, 'any-game'],
  [{ game: 'chess' }, 'chess'],
  [{ game: 'go' }, 'loud-go'],
  [{ game: 'go', mode: 'loud' }, 'loud-go'],
  [{ game: 'go', mode: 'quiet' }, 'any-game'],
])('entities %j go to %s', (entities, skillID) => {
  expect(routed({ entities })).toBe(skillID);
});

test('a skill that the owner has set up takes the intent', () => {
  expect(routed({ entities: { game: 'chess' } }, { settingNames: { home: ['url'] } })).toBe('home');
});

test('failures 31 and 32: an answer under any other rule launches nothing', () => {
  expect(routed({ rules: ['clock/alarm_set_value'] })).toBeUndefined();
  expect(routed({ rules: ['globals/global_commands_launch'] })).toBeUndefined();
});

test('failure 33: the fallback takes unclaimed words after a wake word, and never silence', () => {
  const miss = { intent: null, entities: null, rules: [] };
  expect([routed(miss), routed({ intent: 'unregistered' })]).toEqual(['chat', 'chat']);
  expect([routed(miss, { text: '' }), routed(miss, { hotphrase: false })]).toEqual([undefined, undefined]);
});
