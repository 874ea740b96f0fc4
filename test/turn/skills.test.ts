import { describe, expect, test } from 'vitest';
import { actionReply, GLOBAL, never, WAKE, world } from './world.ts';

const asking = () => actionReply('Ready?', ['shared/yes_no'], { hub: { hints: ['ready'] } });
const redirectTo = (skillID) => ({ type: 'SKILL_REDIRECT', data: { skillID, memo: 'handed over' } });

test("a launch carries both shapes, and the token's identity", async () => {
  const w = world();
  const socket = await w.say('quiz', { context: { general: { robotID: 'another', accountID: 'another' } } });
  const heard = { nlu: { intent: 'startQuiz' }, asr: { text: 'quiz' }, memo: { level: 1 } };
  const general = { robotID: 'R', accountID: 'A', lang: 'en', release: '1.8.0', remoteAddress: '192.0.2.1' };
  expect(w.calls[0].request).toMatchObject({ type: 'LISTEN_LAUNCH', data: { ...heard, result: heard, general } });
  expect(socket.of('LISTEN')).toMatchObject({
    final: false,
    data: { match: { skillID: 'quiz', skipSurprises: true } },
  });
  expect(socket.last()).toMatchObject({
    final: true,
    data: { skill: { id: 'quiz', session: { id: 'S1' } }, final: true },
  });
  expect(w.outcomes[0]).toMatchObject({
    turn: { said: 'Hello.' },
    launches: [{ sessionID: 'S1', intent: 'startQuiz' }],
  });
});

test('failure 39: an action names its own skill, has no message key, and is never null', async () => {
  const reply = {
    type: 'SKILL_ACTION',
    data: { skill: { id: 'other' }, action: null, message: 'hi', hub: { storage: { a: 1 } } },
  };
  const w = world({ callSkill: () => reply });
  const { data } = (await w.say('quiz')).last();
  expect(Object.keys(data)).toEqual(['skill', 'action', 'final', 'fireAndForget']);
  expect(data).toMatchObject({
    skill: { id: 'quiz' },
    action: { config: { jcp: { type: 'SEQUENCE', children: [] } } },
  });
  expect(w.outcomes[0].storage).toEqual({ quiz: { a: 1 } });
});

test("a skill's own error words reach the robot, but neither log nor history", async () => {
  const w = world({ callSkill: () => ({ type: 'ERROR', data: { message: 'no answer to "my secret"' } }) });
  expect((await w.say('quiz')).last().data).toEqual({ code: 'SKILL', message: expect.stringContaining('my secret') });
  expect(JSON.stringify([w.logs, w.outcomes])).not.toContain('my secret');
});

describe('a follow-up by echoed session', () => {
  test.each(['yes', 'mumble', ''])('goes to the skill that asked, on %j too', async (text) => {
    const w = world({ callSkill: asking });
    const socket = await w.say(text, w.following(await w.say('quiz')));
    expect(socket.of('LISTEN').data.match).toMatchObject({ skillID: 'quiz', launch: false, onRobot: false });
    expect(w.calls[1].request).toMatchObject({
      type: 'LISTEN_UPDATE',
      data: { skill: { session: { id: 'S1' } }, asr: { text } },
    });
  });

  test("is heard with the skill's hints, and with its prompt to tell an echo by", async () => {
    const w = world({ callSkill: asking });
    const { listen } = w.following(await w.say('quiz'));
    await w.connect().send('LISTEN', listen);
    await w.connect().send('LISTEN', { rules: ['clock/timer_set_value'] });
    expect(w.hearings.map(({ request }) => [request.hints, request.prompt])).toEqual([
      [['ready'], 'Ready?'],
      [[], undefined],
    ]);
  });

  test('yields to a global command and to a new wake word', async () => {
    const w = world({ callSkill: asking });
    const next = w.following(await w.say('quiz'));
    expect((await w.say('stop', next)).last().data).toMatchObject({ match: null, nlu: { rules: [GLOBAL] } });
    expect((await w.say('mumble', { ...next, listen: WAKE })).last().data.match).toBeNull();
    expect(w.calls).toHaveLength(1);
  });

  test('is asked again by the hub for an outside skill, without the robot repeating it too', async () => {
    const w = world({ callSkill: asking });
    const first = await w.say('poll');
    const again = await w.say('again', w.following(first));
    expect(again.of('LISTEN').data.nlu.entities).toEqual({});
    expect(again.last().data).toMatchObject({ skill: first.last().data.skill, action: first.last().data.action });
    expect(w.calls).toHaveLength(1);
  });

  test('names a skill that has gone, and ignores an on-robot id', async () => {
    const inSkill = (id) => world().say('yes', { listen: { rules: ['shared/yes_no'] }, context: { skill: { id } } });
    expect((await inSkill('gone')).last().data.code).toBe('SKILL_NOT_FOUND');
    expect((await inSkill('@be/gallery')).last().data).toMatchObject({ match: null, nlu: { intent: 'yes' } });
  });
});

describe('a follow-up by CMD_RESULT', () => {
  const open = () => actionReply('Step.', undefined, { final: false, fireAndForget: false });

  test('goes to the skill on the same socket, as a turn of its own', async () => {
    const w = world({ callSkill: ({ request }) => (request.type === 'LISTEN_LAUNCH' ? open() : actionReply('Done.')) });
    const socket = await w.say('quiz');
    expect(socket.last()).toMatchObject({ final: true, data: { final: false } });
    await w.clock.advance(90_000);
    await socket.send('CMD_RESULT', { pressed: 'red' });
    expect(w.calls[1].request).toMatchObject({
      type: 'LISTEN_UPDATE',
      data: { result: { pressed: 'red' }, skill: { session: { id: 'S1' } } },
    });
    expect(w.outcomes.map(({ turn }) => turn.said)).toEqual(['Step.', 'Done.']);
    await w.clock.advance(2000);
    expect(socket.closes).toBe(1);
  });

  test('is awaited for 3 min in all, and not after fireAndForget', async () => {
    const w = world({ callSkill: open });
    const socket = await w.say('quiz');
    await w.clock.advance(179_999);
    expect(socket.closes).toBe(0);
    await w.clock.advance(1);
    expect([socket.closes, socket.last().type]).toEqual([1, 'SKILL_ACTION']);

    const fired = world({ callSkill: () => actionReply('Bye.', undefined, { final: false, fireAndForget: true }) });
    await (await fired.say('quiz')).send('CMD_RESULT', {});
    expect(fired.calls).toHaveLength(1);
  });
});

describe('a redirect', () => {
  const viaQuiz = (target, then) =>
    world({ callSkill: ({ manifest }) => (manifest.id === 'quiz' ? redirectTo(target) : then()) });

  test('to an on-robot skill is final', async () => {
    expect((await viaQuiz('@be/clock').say('quiz')).last()).toMatchObject({
      type: 'SKILL_REDIRECT',
      final: true,
      data: {
        match: { skillID: '@be/clock', launch: true, onRobot: true },
        memo: 'handed over',
        asr: { text: 'quiz' },
      },
    });
  });

  test('to a cloud skill launches it, without asr', async () => {
    const w = viaQuiz('poll', () => actionReply('Vote.'));
    const socket = await w.say('quiz');
    expect(socket.sent.slice(3)).toMatchObject([
      { type: 'SKILL_REDIRECT', final: false },
      { data: { skill: { id: 'poll' } } },
    ]);
    expect(w.calls[1].request.data.result).toEqual({ nlu: w.calls[0].request.data.nlu, memo: 'handed over' });
  });

  test("goes one hop, to a skill that exists, inside the first skill's time", async () => {
    expect((await viaQuiz('poll', () => redirectTo('quiz')).say('quiz')).last().data.message).toContain(
      'only one redirect',
    );
    expect((await viaQuiz('nowhere').say('quiz')).last().data.code).toBe('SKILL_NOT_FOUND');
    const w = world({
      callSkill: ({ manifest }) =>
        manifest.id === 'quiz'
          ? new Promise((resolve) => w.clock.after(6000, () => resolve(redirectTo('poll'))))
          : never(),
    });
    const socket = await w.say('quiz');
    await w.clock.advance(6500);
    expect([w.calls[1].budgetMs, socket.last().data.code]).toEqual([500, 'TIMEOUT_SKILL']);
  });
});

describe('an outside skill', () => {
  const user = { id: 'u1', firstName: 'Given', lastName: 'Family', birthdate: 86_400_000, nickname: 'Nick' };
  const runtime = {
    loop: { users: [user] },
    location: { city: 'Lisbon', lat: 38.7, iso: '2026-01-01T09:00:00Z' },
    diary: 'Nick',
  };
  const nlu = { intent: 'startPoll', entities: { loopMemberReferent: 'u1', 'last-name': 'Family' }, rules: ['launch'] };
  const SIGNS = { names: /Given|Family/, birthdays: /86400000/, location: /Lisbon|38\.7|192\.0\.2\.1/ };

  test.each([[[]], [['names']], [['birthdays']], [['location']]])('that is allowed %j gets no more', async (allow) => {
    const skills = [{ id: 'poll', URL: 'https://poll.example/', intents: [{ name: 'startPoll' }], allow }];
    const w = world({ skills, parse: () => nlu });
    await w.say('poll', { context: { runtime } });
    const { data } = w.calls[0].request;
    const sent = JSON.stringify(data);
    expect(Object.keys(SIGNS).filter((kind) => SIGNS[kind].test(sent))).toEqual(allow);
    expect(sent).not.toContain('Nick');
    expect(data.runtime).toMatchObject({ location: { iso: runtime.location.iso }, dialog: { referent: 'u1' } });
  });

  test("adds its grammar to launch and to its own questions, but not to the robot's prompts", async () => {
    const grammars = { launch: 'TopRule = poll;', 'shared/yes_no': 'TopRule = $*;' };
    const w = world({ skills: [{ id: 'poll', URL: 'https://poll.example/', grammars }] });
    const prompt = { rules: ['shared/yes_no'] };
    await w.say('x');
    await w.say('x', { listen: prompt });
    await w.say('x', { listen: prompt, context: { skill: { id: 'poll' } } });
    expect(w.parses.map(({ grammars: sent }) => sent?.map(({ rule }) => rule))).toEqual([
      ['launch'],
      undefined,
      ['shared/yes_no'],
    ]);
  });
});
