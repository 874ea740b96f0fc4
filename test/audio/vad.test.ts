import * as fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createVad, VAD_KIND } from '../../src/audio/vad.ts';
import { concat, durationMs, mix, noise, silence, synthesise, tone } from '../support/speech.ts';
import { cut, cutPoints } from './helpers.ts';
import { referenceSilero } from './reference-silero.ts';

const speech = await synthesise('set a timer for thirty seconds');
const inRoom = (room) => mix(concat(silence(2000), speech), noise(5000, room));

/** When the first and the last frame of speech end, in ms. */
function spanOf(probabilities) {
  const isSpeech = (probability) => probability >= 0.5;
  return [probabilities.findIndex(isSpeech), probabilities.findLastIndex(isSpeech)].map((frame) => (frame + 1) * 32);
}

function expectSpeechFound(probabilities) {
  const [startMs, endMs] = spanOf(probabilities);
  expect(Math.abs(startMs - 2000)).toBeLessThan(250);
  expect(Math.abs(endMs - 2000 - durationMs(speech))).toBeLessThan(300);
}

describe('Silero', () => {
  test('gives the probabilities that onnxruntime gives', async () => {
    expect(VAD_KIND).toBe('silero');
    const clipped = inRoom({ kind: 'white', rms: 30_000 });
    const clips = [inRoom({ rms: 0 }), inRoom({ kind: 'kitchen', rms: 1500 }), clipped, tone(5000)];
    const expected = await (await referenceSilero())(clips);
    for (const [index, clip] of clips.entries()) {
      const errors = createVad()
        .push(clip)
        .map((probability, i) => Math.abs(probability - expected[index][i]));
      expect(errors).toHaveLength(156);
      expect(Math.max(...errors)).toBeLessThan(0.001);
    }
  });

  test.each(['pink', 'kitchen'])('failure 17: finds both ends of speech in %s noise', (kind) => {
    expectSpeechFound(createVad().push(inRoom({ kind, rms: 600 })));
  });

  test('interleaved streams, cut anywhere, score as they do alone', async () => {
    const clip = speech.subarray(0, 8000);
    const alone = createVad().push(clip);
    const check = (points) => {
      const [vad, other] = [createVad(), createVad()];
      const scores = cut(clip, points).flatMap((piece) => {
        other.push(tone(32));
        return vad.push(piece);
      });
      expect(scores).toEqual(alone);
    };
    await fc.assert(fc.property(cutPoints, check), { numRuns: 20 });
  });

  test('drops samples once closed', () => {
    const vad = createVad();
    vad.close();
    expect(vad.push(speech)).toEqual([]);
  });
});

describe('without the weights', () => {
  afterEach(() => vi.doUnmock('../../dist/vad/silero.bin'));

  async function scoresOf(samples) {
    vi.resetModules();
    vi.doMock('../../dist/vad/silero.bin', () => ({ default: new ArrayBuffer(0) }));
    const fallback = await import('../../src/audio/vad.ts');
    expect(fallback.VAD_KIND).toBe('energy');
    return fallback.createVad().push(samples);
  }

  test.each([0, 70, 330])('failure 17: loudness finds speech over a floor of %d', async (rms) => {
    expectSpeechFound(await scoresOf(inRoom({ rms })));
  });

  test('failure 18: steady loud noise stops counting as speech', async () => {
    expect(spanOf(await scoresOf(noise(5000, { rms: 4000 })))[1]).toBeLessThan(600);
  });

  test('a word at the very start is heard', async () => {
    expect(spanOf(await scoresOf(await synthesise('yes')))[0]).toBeOneOf([32, 64, 96]);
  });
});
