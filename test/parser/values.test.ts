import { describe, expect, test } from 'vitest';
import { hear, timerSeconds } from './support.ts';

const SMALL =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(
    ' ',
  );
const TENS = '- - twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');
const spell = (n, gap = ' ') => SMALL[n] ?? TENS[Math.floor(n / 10)] + (n % 10 ? gap + SMALL[n % 10] : '');
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, n) => from + n);
const pad = (n) => String(n).padStart(2, '0');

/** The cases that `read` gets wrong, so that a failure lists them all. */
const wrong = (cases, read) =>
  cases.flatMap(([text, wanted]) => (read(text) === wanted ? [] : [`${text} -> ${read(text)}`]));

describe('timers', () => {
  const secondsOf = (text, rule) => timerSeconds(hear(text, rule).entities ?? {});

  test('comparable cases 4 and 5: every number from 1 to 99 with each unit, in words and digits', () => {
    const cases = range(1, 99).flatMap((n) =>
      Object.entries({ second: 1, minute: 60, hour: 3600 }).flatMap(([unit, size]) =>
        [
          `set a timer for ${spell(n)} ${unit}s`,
          `Start a ${n}-${unit} timer.`,
          `I'll need a ${spell(n, '-')} ${unit} timer for the rice`,
        ].map((text) => [text, n * size]),
      ),
    );
    expect(wrong(cases, secondsOf)).toEqual([]);
  });

  test('every mix of hours, minutes and seconds at the prompt', () => {
    const cases = range(1, 59).flatMap((n) => [
      [`${(n % 23) + 1} hours, ${n} minutes and ${60 - n} seconds`, ((n % 23) + 1) * 3600 + n * 60 + 60 - n],
      [`make it ${spell(n)} minutes ${spell(n)} seconds`, n * 61],
      [`${spell(n)} and a half minutes`, n * 60 + 30],
      [`${n}.25 minutes`, n * 60 + 15],
    ]);
    expect(wrong(cases, (text) => secondsOf(text, 'clock/timer_set_value'))).toEqual([]);
  });

  test('comparable case 6: fractions become whole units', () => {
    const cases = Object.entries({
      'half an hour': 1800,
      'a half-hour': 1800,
      '3 hours and a half': 12_600,
      '1 and a 1/2 hours': 5400,
      '1½ hours': 5400,
      'an hour and a half': 5400,
      'an hour and a quarter': 4500,
      'three quarters of an hour': 2700,
      '3/4 of an hour': 2700,
      'a quarter of an hour': 900,
      'a minute and a half': 90,
      'half a minute': 30,
      '2.5 minutes': 150,
      '.5 hours': 1800,
      'one point one hours': 3960,
      'a hundred and twenty seconds': 120,
      '1,000 seconds': 1000,
      'um, 5 mins': 300,
      'two days': 90_000,
    });
    expect(wrong(cases, (length) => secondsOf(`set a timer for ${length}`))).toEqual([]);
  });

  test.each([
    'set a timer',
    'set a timer for five',
    'set a timer for 5 bananas',
    'set a timer for -5 minutes',
    'set a timer for 0 minutes',
    'set a timer for 5 to 10 minutes',
    'set a timer for 20 5 minutes',
    'set a timer for 1:30 minutes',
    'set a timer for 1 hour 30',
    'set a timer for 2.5 seconds',
    'set a timer for a few minutes',
    'set a timer for a third of an hour',
    'set a timer for five minutes then ten minutes',
    'set a second timer',
  ])('"%s" leaves the robot to ask', (text) => {
    const entities = { skill: '@be/clock', domain: 'timer', hours: 'null', minutes: 'null', seconds: 'null' };
    expect(hear(text)).toEqual({ intent: 'start', entities, rules: ['launch'] });
  });
});

describe('alarms', () => {
  const timeOf = (text, rule) => {
    const { time, ampm } = hear(text, rule).entities ?? {};
    return `${time} ${ampm}`;
  };

  test('every minute of the day, on the 24-hour clock and in words', () => {
    const cases = range(0, 1439).flatMap((total) => {
      const [h, m] = [Math.floor(total / 60), total % 60];
      const [dial, half] = [`${h % 12 || 12}:${pad(m)}`, h < 12 ? 'AM' : 'PM'];
      const minutes = m === 0 ? "o'clock" : m < 10 ? `oh ${spell(m)}` : spell(m);
      return [
        [`Set an alarm for ${h}:${pad(m)}.`, `${dial} ${h === 0 || h > 12 ? half : null}`],
        [`wake me at ${spell(h % 12 || 12)} ${minutes} ${h < 12 ? 'a.m.' : 'PM'}`, `${dial} ${half}`],
      ];
    });
    expect(wrong(cases, timeOf)).toEqual([]);
  });

  test('failure 37: every time at the prompt, as recognisers write it', () => {
    const cases = range(60, 779).flatMap((total) => {
      const [h, m] = [Math.floor(total / 60), pad(total % 60)];
      return [`${h}${m}`, `${h}${[', ', '-', '.', ' '][total % 4]}${m}.`].map((text) => [text, `${h}:${m} null`]);
    });
    expect(wrong(cases, (text) => timeOf(text, 'clock/alarm_set_value'))).toEqual([]);
  });

  test('past and to, for every hour', () => {
    const cases = range(1, 12).flatMap((h) => [
      [`quarter past ${spell(h)}`, `${h}:15 null`],
      [`half past ${h}`, `${h}:30 null`],
      [`a quarter to ${spell(h)}`, `${h - 1 || 12}:45 null`],
      [`twenty-five to ${h}`, `${h - 1 || 12}:35 null`],
      [`7 minutes before ${h}`, `${h - 1 || 12}:53 null`],
    ]);
    expect(wrong(cases, (time) => timeOf(`set an alarm for ${time}`))).toEqual([]);
  });

  test('named, relative and unclear times', () => {
    const cases = Object.entries({
      noon: '12:00 PM',
      midnight: '12:00 AM',
      'ten to noon': '11:50 AM',
      'ten to midnight': '11:50 PM',
      'ten to twelve pm': '11:50 null',
      'ten to one pm': '12:50 PM',
      'two at night': '2:00 AM',
      'nine tonight': '9:00 PM',
      'tomorrow morning at six': '6:00 AM',
      'weekdays at 7 in the morning': '7:00 AM',
      'eighteen hundred hours': '6:00 PM',
      '615am': '6:15 AM',
      'twenty minutes from now': '0h20m0s null',
      'March 3rd at 7 am': '25h0m0s null',
      '25:00': 'null null',
      '7:75': 'null null',
      '13:00 am': 'null null',
      '6 or 7': 'null null',
      'six to seven': 'null null',
      'my 3 kids': 'null null',
      '6 am and 7 am': 'null null',
    });
    expect(wrong(cases, (time) => timeOf(`set an alarm for ${time}`))).toEqual([]);
  });

  test('a change takes the new time, not the old', () => {
    expect(timeOf('change my alarm from ten to seven')).toBe('7:00 null');
    expect(timeOf('move the 6 am alarm to 6:30 am')).toBe('6:30 AM');
  });
});

describe('volume', () => {
  const levelOf = (text) => `${hear(text).intent} ${hear(text).entities?.volumeLevel}`;

  test('failure 36: every level, however it is written', () => {
    const cases = range(0, 10).flatMap((n) =>
      [
        `Set Volume 2-${n}.`,
        `volume ${spell(n)}`,
        `turn it up to ${n}`,
        `volume ${n * 10}%`,
        `I'd like your volume at level ${n}`,
      ].map((text) => [text, `volumeToValue ${n === 0 ? '0' : pad(n)}`]),
    );
    expect(wrong(cases, levelOf)).toEqual([]);
  });

  test('a step, or a level off the scale, is not taken for a level', () => {
    const cases = Object.entries({
      'turn the volume up by 2': 'volumeUp null',
      'decrease your volume by twenty percent': 'volumeDown null',
      'set the volume to 15': 'volumeToValue null',
      'set the volume to 2.5': 'volumeToValue null',
      'volume to for': 'volumeToValue 04',
      'turn it all the way up': 'volumeToValue 10',
    });
    expect(wrong(cases, levelOf)).toEqual([]);
  });
});
