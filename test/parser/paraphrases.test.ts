import { expect, test } from 'vitest';
import { GLOBAL_COMMANDS_RULE, LAUNCH_RULE } from '../../src/protocol/results.ts';
import { ROBOT_MANIFESTS } from '../../src/protocol/robot-skills.ts';
import { answer } from '../../src/skills/answer/index.ts';
import { builtInManifests } from '../../src/skills/registry.ts';
import { converse } from '../../src/skills/testing/index.ts';
import { route } from '../../src/turn/routing.ts';
import paraphrases from './paraphrases.txt';
import { hear, pairsOf, robotSkillFor, WAKE_RULES } from './support.ts';

const GROUPS = [...paraphrases.matchAll(/^\[(.*)\]([^[]*)/gm)].map(([, header, body]) => {
  const [intents, ...rest] = header.split(' ');
  const rule = rest.find((word) => !word.includes('=')) ?? LAUNCH_RULE;
  const heard = body
    .trim()
    .split(/\s*[;\n]\s*/)
    .map((text) => ({ text, nlu: hear(text, rule) }));
  return { header, intents: intents.split('/'), entities: pairsOf(header), rule, heard };
});

function isRight({ intents, entities, rule }, nlu) {
  const actsOnRobot = robotSkillFor(nlu) || nlu.rules.includes(GLOBAL_COMMANDS_RULE);
  if (intents.includes('nothing') && (rule === LAUNCH_RULE ? !actsOnRobot : nlu.intent === null)) return true;
  return (
    intents.includes(nlu.intent) &&
    Object.entries(entities).every(([key, value]) => (nlu.entities[key] ?? '') === value)
  );
}

test.each(GROUPS)('$header', (group) => {
  expect(group.heard.filter(({ nlu }) => !isRight(group, nlu))).toEqual([]);
});

const SKILLS = [...ROBOT_MANIFESTS, ...builtInManifests({})];
const skillFor = (text, nlu) =>
  route({ text, nlu, rules: WAKE_RULES, hotphrase: true }, { skill: {} }, SKILLS, {
    'home-assistant': nlu.intent === 'requestHomeControl' ? ['url', 'token'] : [],
  })?.manifest.id;

test('some skill takes every launch', () => {
  const launches = GROUPS.flatMap(({ heard }) => heard).filter(({ nlu }) => nlu.rules.includes(LAUNCH_RULE));
  expect(launches.length).toBeGreaterThan(1000);
  expect(launches.filter(({ text, nlu }) => !skillFor(text, nlu))).toEqual([]);
});

test('the answer skill can work out what is sent to it as a sum, a conversion or a date', async () => {
  const sums = GROUPS.flatMap(({ intents, heard }) => (intents.includes('nothing') ? [] : heard)).filter(({ nlu }) =>
    ['requestMath', 'requestConversion', 'requestDateMath'].includes(nlu.intent),
  );
  const replies = await Promise.all(
    sums.map(async ({ text }) => `${text}: ${(await converse(answer).say(text)).words}`),
  );
  expect(replies).toContain('5 miles in kilometers: 5 miles is about 8.05 kilometers.');
  expect(replies.filter((reply) => reply.includes('Try something like'))).toEqual([]);
});

test.each([
  ['when was Ada Lovelace born', 'answer'],
  ["when is Ada Lovelace's birthday", 'answer'],
  ['when was Ada born', '@be/clock'],
  ["when is Ada King's birthday", '@be/clock'],
])('with Ada King in the household, "%s" goes to %s', (text, skillID) => {
  const loop = { users: [{ id: 'a', firstName: 'Ada', lastName: 'King' }] };
  expect(skillFor(text, hear(text, LAUNCH_RULE, { loop }))).toBe(skillID);
});

test('a request cut after a word that calls for more is never complete', () => {
  const cuts = GROUPS.flatMap(({ rule, heard }) =>
    heard.flatMap(({ text }) =>
      [...text.matchAll(/\b(an?|the|my|for|to|and|or|at|of|with|about|some) /gi)].map(
        ({ 0: word, index }) => `${text.slice(0, index + word.length)}@${rule}`,
      ),
    ),
  );
  const endingOf = (cut) => hear(...cut.split('@'), { speculative: true }).completeness;
  expect(cuts.length).toBeGreaterThan(1000);
  expect([...new Set(cuts)].filter((cut) => endingOf(cut) === 'complete')).toEqual([]);
});
