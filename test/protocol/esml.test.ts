import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { cleanEsml, esmlText, MAX_PROMPT_CHARS, splitEsml, spokenText } from '../../src/protocol/esml.ts';
import { checkEsml } from '../support/playback.ts';

const HOLE = ['$', '{'].join('');
const fragment = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 12 }),
  fc.lorem({ maxCount: 30, mode: 'sentences' }).map((text) => text.slice(0, 300)),
  fc.constantFrom(
    ...[
      '<',
      '>',
      '</',
      '/>',
      '`',
      '\\',
      '$',
      '{',
      '}',
      HOLE,
      '&',
      '&amp;',
      '&#96;',
      '&#36;&#123;',
      '&lt;',
      '=',
      "'",
      '"',
    ],
    ...['＄｛', '｀', '＜', '<script>', '</anim>', '</style>', '<speak>', "<break size='0.5'>", '<pitch mult=2>'],
    ...["<anim cat='happy'>", "<style set='news'>", "<anim filter='&(a,b)' name='x=y'/>", `<ssa cat="${HOLE}x}"/>`],
  ),
);
const soup = fc.array(fragment, { maxLength: 30 }).map((parts) => parts.join(''));

test.each([
  ["<anim cat='weather' meta='rain' nonBlocking='true'/> Rain today.", undefined],
  ["<anim cat='emoji' filter='&(dog,!hf)'/>Woof", undefined],
  ["It's $5, or 20% off.", undefined],
  ['Salt & pepper', 'Salt and pepper'],
  ['Tom &amp; Jerry&#39;s', "Tom and Jerry's"],
  ['3 < 4 > 2', '3 4 2'],
  [`Hi ${HOLE}process.exit()} \`x\` \\n`, 'Hi process.exit() x n'],
  ['Café “Zoë” is 20° 😀', 'Cafe "Zoe" is 20 degrees'],
  ['<style set="news">Open', "<style set='news'>Open</style>"],
  ['Shut</style> <b>bold</b>', 'Shut bold'],
  ["<anim onload='x' cat='a=b'/>", "<anim cat='ab'/>"],
])('cleans %s', (esml, expected) => {
  expect(cleanEsml(esml)).toBe(expected ?? esml);
});

test('whatever goes in, the robot can parse what comes out, and cleaning it again changes no words', async () => {
  await fc.assert(
    fc.property(soup, (esml) => {
      const clean = cleanEsml(esml);
      expect(clean).not.toMatch(/[`\\{}]|[^\x20-\x7e]/);
      expect(spokenText(cleanEsml(clean))).toBe(spokenText(clean));
      for (const prompt of splitEsml(esml).filter(Boolean)) checkEsml(prompt);
    }),
    { numRuns: 500 },
  );
});

test('text stays text', async () => {
  await fc.assert(fc.property(soup, (text) => !/[<>&`\\{}]/.test(esmlText(text))));
});

test('splitting keeps every word in order, within the length of a prompt', async () => {
  await fc.assert(
    fc.property(soup, (esml) => {
      const prompts = splitEsml(esml);
      const letters = (text) => spokenText(text).replaceAll(' ', '');
      expect(prompts.map(letters).join('')).toBe(letters(esml));
      for (const prompt of prompts) expect(prompt.length).toBeLessThanOrEqual(MAX_PROMPT_CHARS);
    }),
  );
});

test('a tag that spans a cut is closed and opened again, between sentences', () => {
  expect(splitEsml("<style set='news'>One two three. Four five six.</style>", 50)).toEqual([
    "<style set='news'>One two three. </style>",
    "<style set='news'>Four five six.</style>",
  ]);
});
