// The real Worker, with a streaming provider and a batch fallback that misbehave as each turn's hints direct.
import { afterAll, describe, expect, test } from 'vitest';
import { eventually } from '../support/eventually.ts';
import { startHub } from '../support/hub.ts';
import { noise, sharedRecogniser } from '../support/speech.ts';
import { inRoom, scene, speak, typesOf } from './turns.ts';
import { API_KEY, startVendors } from './vendors.ts';

const recogniser = await sharedRecogniser();

async function hearFile({ wav, hints }) {
  if (hints.includes('invent')) return 'Thank you.';
  const body = new FormData();
  body.set('file', new Blob([wav]), 'speech.wav');
  return (await (await fetch(`${recogniser.url}/v1/audio/transcriptions`, { method: 'POST', body })).json()).text;
}

const vendors = await startVendors({
  hearFile,
  hearStream: (samples) => (samples.length > 16_000 ? 'go to sleep' : ''),
});
const provider = (prefix, name) => ({
  [`${prefix}_PROVIDER`]: name,
  [`${prefix}_URL`]: vendors.url,
  [`${prefix}_API_KEY`]: API_KEY,
});
const vars = { ...provider('ASR', 'deepgram'), ...provider('ASR_FALLBACK', 'openai'), ASR_TIMEOUT_MS: '9000' };
const hub = await startHub({ vars });
afterAll(() => Promise.all([hub.close(), vendors.close()]));

const askTime = inRoom(await scene(400, 'what time is it', 2000));
const withHints = (...hints) => ({ asr: { hints } });

describe.concurrent.each([
  ['down', /HTTP 401/],
  ['slow', /did not answer/],
  ['cut', /broke off/],
  ['rubbish', /not valid JSON/],
])('with the recogniser %s', (fault, cause) => {
  test('the fallback hears the whole request', async () => {
    const turn = await speak(hub, askTime, withHints(`socket-${fault}`));
    expect([typesOf(turn), turn.listen.nlu.intent]).toEqual([['SOS', 'EOS', 'LISTEN'], 'askForTime']);
  });

  test('and its fallback too, the robot is told why, and the next turn works', async () => {
    const robot = hub.robot();
    const failed = await speak(hub, askTime, { robot, ...withHints(`socket-${fault}`, `batch-${fault}`) });
    expect(failed.messages.at(-1)).toMatchObject({ type: 'ERROR', final: true, data: { code: 'ASR' } });
    expect(failed.error.message).toMatch(cause);
    expect((await speak(hub, askTime, { robot })).listen.nlu.intent).toBe('sleep');
    expect(hub.logs.join()).toContain('recogniser failed');
    expect(hub.logs.join()).not.toMatch(new RegExp(`${API_KEY}|go to sleep`));
  });
});

test.concurrent('case 9: a false wake asks no recogniser for words, and a real "thank you" is heard', async () => {
  const room = noise(7500, { kind: 'kitchen' });
  for (const hints of [['case-9'], ['case-9', 'socket-down', 'invent']]) {
    expect((await speak(hub, room, withHints(...hints))).listen.asr).toMatchObject({
      text: '',
      annotation: 'SOS_TIMEOUT',
    });
  }
  expect(vendors.callsWith('case-9').filter((call) => call.wav || call.controls.includes('Finalize'))).toEqual([]);
  const thanks = await speak(hub, inRoom(await scene('thank you', 2000)), withHints('socket-down', 'invent'));
  expect(thanks.listen.asr.text).toBe('Thank you.');
});

test.concurrent('the connection opens before any audio, and closes when the robot hangs up', async () => {
  const socket = await hub.robot().open();
  socket.send('LISTEN', {
    hotphrase: true,
    rules: ['launch'],
    mode: '',
    asr: { hints: ['early'], sosTimeout: 30_000 },
  });
  await eventually(() => expect(vendors.callsWith('early')).toHaveLength(1));
  socket.hangUp();
  await vendors.callsWith('early')[0].closed;
});
