// The real hub, the real bridge process and a stand-in robot. The tests run in order, on one of each.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { eventually } from '../support/eventually.ts';
import { startHub } from '../support/hub.ts';
import { spawnBridge, startBridgeProcess } from './bridge-process.ts';
import { enrol } from './peers.ts';
import { startStandInRobot } from './stand-in-robot.ts';

const persist = mkdtempSync(join(tmpdir(), 'jibo-hub-remote-'));
let hub: Awaited<ReturnType<typeof startHub>>;
let robot: Awaited<ReturnType<typeof startStandInRobot>>;
let owner: Awaited<ReturnType<typeof enrol>>;
let bridge: ReturnType<typeof spawnBridge>;

beforeAll(async () => {
  [hub, robot] = await Promise.all([startHub({ persist }), startStandInRobot()]);
  owner = await enrol(hub);
  bridge = await startBridgeProcess(hub, owner.id, robot, {
    args: ['--leaves', join(import.meta.dirname, 'leaves.ts')],
  });
});
afterEach(() => {
  robot.commands.length = 0;
  expect(robot.refused).toEqual([]);
});
afterAll(async () => {
  await bridge?.stop();
  await Promise.all([hub.close(), robot.close()]);
  rmSync(persist, { recursive: true });
});

/** Resolves, with the reply still to come, once the robot is speaking. */
async function startLongSpeech() {
  const reply = owner.command('tts', { text: 'forever' }).catch((error) => error);
  await eventually(() => expect(robot.said()).toEqual(['forever']));
  return { reply };
}

async function expectRecovered() {
  expect((await owner.command('tts', { text: 'Back again.' })).json).toEqual({ status: 'done' });
  expect(robot.said()).toEqual(['forever', 'Back again.']);
}

test('each command reaches the robot', async () => {
  for (const [name, data] of [
    ['eye', {}],
    ['tts', { text: 'The laundry is done.' }],
    ['lookAt', { angle: -45 }],
    ['animation', { category: 'happy' }],
    ['image', { url: 'https://media.example/cat.jpg' }],
    ['audio', { url: 'https://media.example/bell.mp3' }],
    ['attention', { mode: 'IDLE' }],
  ]) {
    expect(await owner.command(name, data)).toMatchObject({ status: 200, json: { status: 'done' } });
  }
  expect(robot.eyeRequests.map(({ json }) => json)).toEqual([{ action: 'eye' }]);
  expect(robot.commands.filter(({ Type }) => Type !== 'GetConfig')).toMatchObject([
    { ESML: expect.stringContaining('The laundry is done.') },
    { LookAtTarget: { Angle: [-Math.PI / 4, 0] } },
    { ESML: "<anim cat='happy'/>" },
    { URI: 'https://media.example/cat.jpg' },
    { View: { Type: 'Image' } },
    { URI: 'https://media.example/bell.mp3' },
    { ESML: expect.stringContaining('<audio path=') },
    { Mode: 'IDLE' },
  ]);
  expect((await owner.command('video', { url: 'https://media.example/a.mp4' })).json.status).toBe('unsupported');
  expect(bridge.output).not.toMatch(new RegExp(`laundry|${bridge.key}`));
});

test('an operator runs a stored routine with a custom leaf, and sees the touch that starts it', async () => {
  const root = { type: 'custom', name: 'batteryReport', decorators: [{ type: 'startOn', event: 'touch' }] };
  await owner.api('/routines/battery', { method: 'PUT', body: { id: 'battery', name: 'Battery', root } });
  const operator = await owner.operator();
  expect(await operator.command('routine', { id: 'battery' })).toEqual({ status: 'done' });
  await robot.emit('HeadTouch', { Event: 'onHeadTouch', Pads: [false, true, false, false, false, false] });
  await operator.find('event', ({ event }) => event.kind === 'routine');
  expect(operator.all('event').map(({ event }) => event)).toEqual([
    { kind: 'touch', pads: ['middleLeft'] },
    { kind: 'routine', id: 'battery', outcome: 'succeeded' },
  ]);
  expect(robot.said()).toEqual(['75 percent']);
  operator.socket.close();
});

test('the robot restarts mid-command', async () => {
  const { reply } = await startLongSpeech();
  await robot.powerOff();
  expect((await reply).json).toMatchObject({ code: 'ROBOT', cause: 'the connection to the robot was lost' });
  expect((await owner.command('tts', { text: 'While off.' })).json.cause).toContain('cannot reach the robot');
  await robot.powerOn();
  await expectRecovered();
});

test('failure 13: the hub restarts mid-command', async () => {
  await startLongSpeech();
  await hub.close();
  await eventually(() => expect(robot.wasCancelled(robot.received('Say')[0])).toBe(true));
  hub = await startHub({ persist, port: Number(new URL(hub.url).port) });
  await bridge.connected(2);
  await expectRecovered();
  expect(bridge.output.match(/lost the hub|cannot reach the hub/g)).toHaveLength(1);
});

test('the bridge is killed mid-command', async () => {
  const { reply } = await startLongSpeech();
  await bridge.stop('SIGKILL');
  expect((await reply).json.code).toBe('BRIDGE_LOST');
  expect((await owner.command('tts', { text: 'While down.' })).json.code).toBe('NO_BRIDGE');
  bridge = spawnBridge(hub.url, bridge.key, robot);
  await bridge.connected();
  await expectRecovered();
});

test('an interrupted bridge silences the robot and closes cleanly', async () => {
  await startLongSpeech();
  expect(await bridge.stop('SIGINT')).toBe(0);
  expect(robot.wasCancelled(robot.received('Say')[0])).toBe(true);
  await eventually(() => expect(robot.closeCodes.at(-1)).toBe(1000));
});

test('a new key stops the bridge that has the old one', async () => {
  bridge = spawnBridge(hub.url, bridge.key, robot);
  await bridge.connected();
  await owner.newKey();
  expect([await bridge.exited, bridge.output]).toEqual([1, expect.stringContaining('a newer one was made')]);
});

test.concurrent.for([
  ['a refused key', 'bridge_wrong', [], 'the hub refused HUB_BRIDGE_KEY'],
  ['no key', '', [], 'set HUB_BRIDGE_KEY'],
  ['a hub with no scheme', 'key', ['--hub', 'localhost:9000'], 'whole address'],
  ['a missing file of leaves', 'key', ['--leaves', 'no-such.ts'], 'there is no file'],
])('%s stops the bridge with a clear message', async ([, key, args, words]) => {
  const refused = spawnBridge(hub.url, key, robot, args);
  expect([await refused.exited, refused.output]).toEqual([1, expect.stringContaining(words)]);
});
