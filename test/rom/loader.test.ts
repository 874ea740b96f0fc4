import { expect, test, vi } from 'vitest';
import { AssetLoader } from '../../src/rom/loader.ts';

function textLoader() {
  const task = {
    test: ({ src }) => src,
    load: vi.fn(async ({ src }) => (src === 'bad' ? Promise.reject(new Error('no such file')) : src.toUpperCase())),
    unload: vi.fn(),
  };
  const loader = new AssetLoader();
  loader.register(task, 0);
  return { loader, task };
}

const [a, b] = ['a', 'b'].map((id) => ({ id, src: `${id}.png`, cache: true }));

test.for([
  ['a string', 'a.png', 'A.PNG'],
  ['an object', { src: 'a.png' }, 'A.PNG'],
  ['a function', async () => 7, 7],
  ['a list', ['a.png', b], ['A.PNG', 'B.PNG']],
  ['a list with ids', [a, b], { a: 'A.PNG', b: 'B.PNG' }],
  ['a map', { one: 'a.png', two: b, three: () => 3 }, { one: 'A.PNG', two: 'B.PNG', three: 3 }],
  ['an empty list', [], []],
  ['an empty map', {}, {}],
])('loads %s', async ([, assets, expected]) => {
  expect(await textLoader().loader.load(assets)).toEqual(expected);
});

test('reports progress, each task and each asset', async () => {
  const [progress, taskDone, complete] = [vi.fn(), vi.fn(), vi.fn()];
  await textLoader().loader.load([{ ...a, complete }, 'b.png'], { progress, taskDone });
  expect(progress.mock.calls).toEqual([[0.5], [1]]);
  expect(taskDone.mock.calls.map(([result]) => result)).toEqual(['A.PNG', 'B.PNG']);
  expect(complete.mock.calls).toEqual([['A.PNG']]);
});

test('caches by id, only when asked, and reloads an id whose source has changed', async () => {
  const { loader, task } = textLoader();
  await loader.load([a, { id: 'plain', src: 'p' }]);
  await loader.load({ all: 'q' }, { cacheAll: true });
  await loader.load(a);
  expect(['a', 'plain', 'all'].map((id) => loader.cached(id))).toEqual(['A.PNG', undefined, 'Q']);
  expect(task.load).toHaveBeenCalledTimes(3);
  expect(await loader.load({ ...a, src: 'new' })).toBe('NEW');
  expect(task.unload.mock.calls).toEqual([['A.PNG']]);
  await expect(loader.load({ src: 'x', cache: true })).rejects.toThrow('needs an id');
});

test.for([
  ['ids', (loader) => loader.unload('a', 'b', 'unknown')],
  ['a list', (loader) => loader.unload([a, b])],
  ['everything', (loader) => loader.unloadAll()],
])('unloads %s', async ([, unload]) => {
  const { loader, task } = textLoader();
  await loader.load([a, b]);
  await unload(loader);
  expect(task.unload.mock.calls).toEqual([['A.PNG'], ['B.PNG']]);
  expect(loader.cached('a')).toBeUndefined();
});

test('tries custom tasks by priority, and lets them load parts', async () => {
  const { loader } = textLoader();
  const isSheet = ({ image, data }) => image && data;
  loader.register({ test: isSheet, load: ({ image, data }, context) => context.loader.load([image, data]) }, 60);
  loader.register({ test: isSheet, load: () => 'outranked' });
  expect(await loader.load({ image: 'i', data: 'd' })).toEqual(['I', 'D']);
  await expect(loader.load({ id: 'odd' })).rejects.toThrow('no task can load the asset odd');
});

test.for([
  [true, 3],
  [false, 2],
])('rejects on a failure, with startAll %s', async ([startAll, started]) => {
  const { loader, task } = textLoader();
  await expect(loader.load([a, 'bad', b], { startAll })).rejects.toThrow('no such file');
  expect(task.load).toHaveBeenCalledTimes(started);
  expect(loader.cached('a')).toBe('A.PNG');
});
