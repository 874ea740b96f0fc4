import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { flow, z } from '../../src/skills/kit/index.ts';
import { firstReply, skillOf, talkTo } from './support.ts';

async function started(handler, more, options) {
  const chat = talkTo(skillOf(handler, more), options);
  await chat.tap('go');
  return chat;
}

describe('questions', () => {
  const echo = (turn) => turn.say(`Got ${turn.intent}.`);
  const ladder = { ask: 'Ready?', noMatch: ['M1?', 'M2?'], noInput: ['I1?'], answer: echo };
  const buttons = ['red', 'green', 'blue'].map((intent) => ({ label: intent.toUpperCase(), intent }));

  test('re-prompts escalate, with misses and silences counted apart', async () => {
    const chat = await started({ ...ladder, giveUp: (turn, miss) => turn.say(`Gave up on ${miss}.`) });
    const replies = [await chat.say('pelican'), await chat.silence(), await chat.say('pelican'), await chat.silence()];
    expect(replies.map(({ words, asks }) => [words, asks])).toEqual([
      ['M1?', true],
      ['I1?', true],
      ['M2?', true],
      ['Gave up on noInput.', false],
    ]);
  });

  test('the default re-prompts repeat the question, and then let go', async () => {
    const chat = await started({ ask: 'Ready?', answer: echo });
    expect((await chat.say('pelican')).words).toBe("Sorry, I didn't catch that. Ready?");
    expect((await chat.say('pelican')).words).toMatch(/One more try\. Ready\?$/);
    expect(await chat.say('pelican')).toMatchObject({ words: expect.stringMatching(/leave it/), asks: false });
  });

  test('"say that again" repeats the whole reply, any number of times, and costs no try', async () => {
    const chat = await started(flow({ steps: { intro: { say: 'Listen.', next: 'ladder' }, ladder } }));
    for (let count = 0; count < 4; count++) expect((await chat.say('say that again')).words).toBe('Listen. Ready?');
    expect((await chat.say('pelican')).words).toBe('M1?');
    expect((await chat.say('yeah')).words).toBe('Got yes.');
  });

  test('of a very long reply, only the question is repeated', async () => {
    const chat = await started(flow({ steps: { intro: { say: 'On and on. '.repeat(4000), next: 'ladder' }, ladder } }));
    expect((await chat.say('say that again')).words).toBe('Ready?');
  });

  test('a refused answer is a miss', async () => {
    const chat = await started({ ...ladder, answer: () => ({ noMatch: true }) });
    expect((await chat.say('yes')).words).toBe('M1?');
  });

  test('buttons are hints, and are chosen by tap or by position', async () => {
    const question = { ...ladder, hints: ['teal'], show: { buttons } };
    expect((await firstReply(question)).message.data.hub.hints).toEqual(['$YESNO', 'teal', 'RED', 'GREEN', 'BLUE']);
    expect((await (await started(question)).tap('green')).words).toBe('Got green.');
    expect((await (await started(question)).say('the third one')).words).toBe('Got blue.');
  });

  test('screen gestures are no answer, except as free text; closing ends in silence', async () => {
    expect((await (await started(ladder)).say('next page')).words).toBe('M1?');
    expect(await (await started(ladder)).say('close this')).toMatchObject({ words: '', asks: false });
    const free = await started({ ask: 'Which way?', listen: 'shared/wildcard', answer: (turn) => turn.say(turn.text) });
    expect((await free.say('left')).words).toBe('left');
  });
});

describe('flows', () => {
  test('a redirect carries what was heard, or a new intent, and saves the storage', async () => {
    const storage = z.object({ n: z.int().default(0) });
    const handOver = (turn) => {
      turn.storage.n = 1;
      return { redirect: 'jokes', memo: 'm' };
    };
    expect((await firstReply(handOver, { storage })).message.data).toMatchObject({
      skillID: 'jokes',
      nlu: { intent: 'go' },
      memo: 'm',
      hub: { storage: { n: 1 } },
    });
    const { message } = await firstReply(() => ({ redirect: '@be/clock', intent: 'menu', entities: { a: 'b' } }));
    expect(message.data.nlu).toEqual({ intent: 'menu', entities: { a: 'b' }, rules: ['launch'] });
  });

  test.each([
    ['has no step "toString"', () => 'toString'],
    ['No flow catches "constructor"', () => ({ throw: 'constructor' })],
    ['1000 steps', () => 'first'],
  ])('a broken flow is named: %s', (fault, first) =>
    expect(firstReply(flow({ steps: { first } }))).rejects.toThrow(fault),
  );
});

// Programs are drawn as data, and run twice: by the kit, which must pack its place into a session at every question,
// and by a recursive interpreter that keeps its place on the call stack.
describe('any flow', () => {
  const NAMES = ['s0', 's1', 's2', 's3'];
  const exits = fc.constantFrom(
    'skip',
    'next',
    'next',
    'next',
    undefined,
    { end: 'x' },
    { throw: 'a' },
    { throw: 'b' },
  );
  const programs = (depth) =>
    fc.record({
      catches: fc.subarray(['a', 'b']),
      steps: fc.array(
        fc.record({
          body: fc.oneof(fc.constantFrom('sync', 'async', 'ask'), ...(depth > 0 ? [programs(depth - 1)] : [])),
          exits: fc.tuple(exits, exits),
        }),
        { minLength: NAMES.length, maxLength: NAMES.length },
      ),
    });
  /** Steps lead only forwards, so every program ends. */
  const target = (exit, at) => (typeof exit === 'string' ? NAMES[at + (exit === 'skip' ? 2 : 1)] : exit);

  function compile({ steps, catches }, path) {
    const visit = (turn, name) => {
      turn.notepad = { visits: turn.notepad.visits + 1 };
      turn.say(`${path}${name}:${turn.notepad.visits}:${++turn.blackboard.visits}`);
    };
    const compiled = steps.map(({ body, exits }, at) => {
      const leave = (turn, second) => {
        visit(turn, NAMES[at]);
        return target(exits[Number(second)], at);
      };
      if (body === 'sync') return (turn) => leave(turn, false);
      if (body === 'async') return async (turn) => leave(await turn, false);
      if (body === 'ask') return { ask: 'Q', answer: (turn) => leave(turn, turn.intent === 'no') };
      return { subflow: compile(body, `${path}${at}/`), next: (turn, outcome) => leave(turn, outcome === 'x') };
    });
    return flow({
      notepad: { visits: 0 },
      steps: {
        ...Object.fromEntries(compiled.map((step, at) => [NAMES[at], step])),
        caught: (turn) => visit(turn, 'caught'),
      },
      catch: Object.fromEntries(catches.map((name) => [name, 'caught'])),
    });
  }

  function interpret({ steps, catches }, path, run) {
    let visits = 0;
    const visit = (name) => run.words.push(`${path}${name}:${++visits}:${++run.visits}`);
    let next = NAMES[0];
    while (typeof next === 'string') {
      const at = NAMES.indexOf(next);
      const { body, exits } = steps[at];
      if (body === 'ask') run.words.push('Q');
      const inner = typeof body === 'object' ? interpret(body, `${path}${at}/`, run) : undefined;
      if (!inner?.throw) visit(next);
      const second = body === 'ask' ? run.answers.shift() === 'no' : inner?.end === 'x';
      next = inner?.throw ? inner : target(exits[Number(second)], at);
    }
    return catches.includes(next?.throw) ? void visit('caught') : next;
  }

  test('runs as a plain interpreter would, across sessions, subflows and throws', () =>
    fc.assert(
      fc.asyncProperty(
        programs(2),
        fc.array(fc.constantFrom('yes', 'no'), { minLength: 8 }),
        async (drawn, answers) => {
          const program = { ...drawn, catches: ['a', 'b'] };
          const expected = { words: [], visits: 0, answers: [...answers] };
          interpret(program, '', expected);

          const blackboard = z.object({ visits: z.int().default(0) });
          const chat = talkTo(skillOf(compile(program, ''), { blackboard }));
          const replies = [await chat.tap('go')];
          while (replies.at(-1).asks) replies.push(await chat.tap(answers[replies.length - 1] ?? 'yes'));
          expect(replies.flatMap(({ words }) => words.split(' '))).toEqual(expected.words);
        },
      ),
      { numRuns: 150 },
    ));

  test('a question lets go after exactly its re-prompts, whatever the order of misses', () => {
    const asked = (noMatch, noInput) =>
      skillOf({ ask: 'Q', noMatch: Array(noMatch).fill('M'), noInput: Array(noInput).fill('I'), answer() {} });
    const skills = [0, 1, 2].map((noMatch) => [0, 1, 2].map((noInput) => asked(noMatch, noInput)));
    const events = fc.array(fc.constantFrom('pelican', '', 'say that again'), { minLength: 8 });
    return fc.assert(
      fc.asyncProperty(fc.nat(2), fc.nat(2), events, async (noMatch, noInput, texts) => {
        const chat = talkTo(skills[noMatch][noInput]);
        await chat.tap('go');
        const left = { pelican: noMatch, '': noInput, 'say that again': Number.POSITIVE_INFINITY };
        for (const text of texts) {
          const { asks } = await chat.say(text);
          expect(asks).toBe(left[text]-- > 0);
          if (!asks) return;
        }
      }),
      { numRuns: 50 },
    );
  });
});
