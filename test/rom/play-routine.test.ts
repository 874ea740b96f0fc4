import { describe, expect, test } from 'vitest';
import { playRoutine } from '../../src/rom/index.ts';
import { eventually } from '../support/eventually.ts';
import { connected } from './connected.ts';
import { act, group, routineOf, say } from './trees.ts';

describe.concurrent('on a robot', () => {
  const picture = act('image', { url: 'https://media.example/cat.png' });

  test('assets load first and once, and custom leaves get them', async (context) => {
    const { robot, client } = await connected(context);
    const ring = async ({ robot, assets, notepad, args, signal }) => {
      await robot.playSound(assets.bell, { signal });
      notepad.set('rang', args.times);
    };
    const root = group('sequence', say('Look.'), picture, picture, {
      type: 'custom',
      name: 'ring',
      args: { times: 1 },
    });
    const routine = routineOf(root, { assets: { bell: 'https://media.example/bell.wav' } });
    await expect(playRoutine(client, routine)).rejects.toThrow('needs the custom leaf "ring"');
    const fractions = [];
    const end = await playRoutine(client, routine, { leaves: { ring }, progress: (part) => fractions.push(part) });
    expect([end, fractions]).toEqual([{ outcome: 'succeeded', notepad: { rang: 1 } }, [0.5, 1]]);
    expect(robot.commands.map(({ Type }) => Type).join()).toBe('FetchAsset,FetchAsset,Say,Display,Display,Say');
  });

  test('a custom leaf fails by returning false or by throwing', async (context) => {
    const { client } = await connected(context);
    const leaves = { no: () => false, boom: () => Promise.reject(new Error('flat battery')) };
    const root = group('switch', { type: 'custom', name: 'no' }, { type: 'custom', name: 'boom' });
    expect(await playRoutine(client, routineOf(root), { leaves })).toMatchObject({ cause: 'boom: flat battery' });
  });

  test('stopping cancels its speech and takes its picture down, even past a leaf that hangs', async (context) => {
    const { robot, client } = await connected(context);
    const stopper = new AbortController();
    const root = group('sequence', picture, group('parallel', say('forever'), { type: 'custom', name: 'hang' }));
    const end = playRoutine(client, routineOf(root), {
      signal: stopper.signal,
      leaves: { hang: () => new Promise(() => {}) },
    });
    await eventually(() => expect(robot.said()).toEqual(['forever']));
    stopper.abort();
    expect((await end).outcome).toBe('stopped');
    expect(robot.wasCancelled(robot.received('Say')[0])).toBe(true);
    expect(robot.received('Display').at(-1).View.Type).toBe('Eye');
  });

  test('a routine fails when its robot is lost', async (context) => {
    const { robot, client } = await connected(context);
    const end = await playRoutine(client, routineOf({ type: 'wait' }), { onStart: robot.powerOff });
    expect(end).toMatchObject({ outcome: 'failed', cause: 'the robot was lost' });
  });
});
