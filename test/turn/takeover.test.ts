import { expect, test } from 'vitest';
import { spokenWords } from '../../src/protocol/jcp.ts';
import { actionReply, WAKE, world } from './world.ts';

const words = (socket) => spokenWords(socket.last().data.action);

function held(options) {
  const w = Object.assign(world(options), { operator: 'Owner' });
  const decide = async (decision) => {
    w.takeover.decide(w.takeover.hold.turn.id, decision);
    await w.clock.advance(0);
  };
  /** The robot's listening after a filler, to which nobody answers. */
  const comeBack = async (after) => {
    const { listen, context } = w.following(after);
    const socket = w.connect();
    await socket.send('LISTEN', listen);
    await socket.send('CONTEXT', context);
    return socket;
  };
  return { w, decide, comeBack };
}

test("the page gets the transcript and the hub's reply, and letting it through plays that very reply", async () => {
  const { w, decide } = held({
    callSkill: () => actionReply('Question one.', undefined, { hub: { storage: { asked: 1 } } }),
  });
  const socket = await w.say('quiz');
  expect(w.notices.at(-1).turn).toMatchObject({ heard: 'quiz', match: { skillID: 'quiz' }, reply: 'Question one.' });
  expect(w.outcomes).toEqual([]);
  await decide({ type: 'pass' });
  expect([words(socket), socket.last().data.skill.id]).toEqual(['Question one.', 'quiz']);
  expect(w.calls).toMatchObject([{ preview: true }]);
  expect(w.outcomes).toMatchObject([{ turn: { operator: 'Owner' }, storage: { quiz: { asked: 1 } } }]);
  expect(w.notices.at(-1)).toMatchObject({ type: 'held-ended', outcome: 'passed' });
});

test('an on-robot skill is let through by a redirect', async () => {
  const { w, decide } = held();
  const socket = await w.say('time');
  await decide({ type: 'pass' });
  expect(socket.last()).toMatchObject({ type: 'SKILL_REDIRECT', final: true, data: { nlu: { intent: 'askForTime' } } });
});

test('fillers keep each wait under 7 s, and an answer cuts the listening short', async () => {
  const { w, decide, comeBack } = held();
  let socket = await w.say('quiz');
  for (let round = 0; round < 3; round++) {
    await w.clock.advance(5000);
    expect(socket.last()).toMatchObject({ type: 'SKILL_ACTION', timings: { total: 5000 } });
    socket = await comeBack(socket);
    if (round < 2) w.hearings.at(-1).listener.result({ text: round ? 'hello there' : '', confidence: 1 });
  }
  await decide({ type: 'answer', esml: 'Blue, `always`.', listen: false });
  expect(words(socket)).toBe('Blue, always.');
  expect(w.notices.findLast(({ type }) => type === 'held').turn.heardSince).toEqual(['hello there']);
  expect(w.outcomes.every(({ storage }) => Object.keys(storage).length === 0)).toBe(true);
});

test('the operator can keep the conversation going', async () => {
  const { w, decide } = held();
  const first = await w.say('mumble');
  await decide({ type: 'answer', esml: 'What would you like?', listen: true });
  const second = await w.say('time', w.following(first));
  expect(second.of('LISTEN').data.match.launch).toBe(false);
  expect(w.notices.at(-1).turn).toMatchObject({ heard: 'time', match: { skillID: '@be/clock' } });
});

test('an outside skill gets no preview, and a late pass gives it a whole wait of its own', async () => {
  const { w, decide, comeBack } = held();
  const first = await w.say('poll');
  await w.clock.advance(3000);
  await decide({ type: 'pass' });
  expect(w.calls).toEqual([]);
  expect(words(await comeBack(first))).toBe('Hello.');
  expect(w.calls).toMatchObject([{ preview: false, budgetMs: 6500 }]);
});

test('a provisional preview is asked for again', async () => {
  const { w, decide } = held({
    callSkill: ({ preview }) =>
      actionReply(preview ? 'Would do.' : 'Done.', undefined, { hub: { provisional: preview } }),
  });
  const socket = await w.say('quiz');
  await decide({ type: 'pass' });
  expect(words(socket)).toBe('Done.');
});

test('when the operator vanishes, the waiting turn and the next go through', async () => {
  const { w } = held();
  const socket = await w.say('quiz');
  w.operator = undefined;
  await w.clock.advance(1000);
  expect(words(socket)).toBe('Hello.');
  expect((await w.say('time')).last().data.match.skillID).toBe('@be/clock');
});

test('stop always works, during a filler too; menus and on-robot prompts are not held', async () => {
  const { w } = held();
  expect((await w.say('stop')).last()).toMatchObject({ final: true, data: { match: null, nlu: { intent: 'stop' } } });
  expect((await w.say('yes', { listen: { rules: ['shared/yes_no'] } })).last().data.nlu.intent).toBe('yes');
  const menu = w.connect();
  await menu.send('CONTEXT', {});
  await menu.send('CLIENT_NLU', { intent: 'askForTime', entities: { skill: '@be/clock' }, rules: ['launch'] });
  await menu.send('LISTEN', WAKE);
  expect(menu.last().data.match.skillID).toBe('@be/clock');

  const waiting = await w.say('quiz');
  await w.clock.advance(5000);
  expect((await w.say('stop', w.following(waiting))).last().data.match).toBeNull();
  expect(w.notices.at(-1)).toMatchObject({ type: 'held-ended', outcome: 'dropped' });
});

test('a robot that hangs up or never comes back leaves no hold behind', async () => {
  const { w } = held();
  (await w.say('quiz')).tx.close();
  expect(w.takeover.hold).toBeUndefined();
  await w.say('quiz');
  await w.clock.advance(180_000);
  expect([w.takeover.hold, w.clock.pending()]).toEqual([undefined, 0]);
});
