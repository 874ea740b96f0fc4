import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { afterAll, describe, expect, test } from 'vitest';
import { spokenWords } from '../../src/protocol/jcp.ts';
import { serve } from '../../src/skills/kit/index.ts';
import { skillWorker } from '../../src/skills/worker.ts';
import { loopback } from '../support/loopback.ts';
import { skillOf } from './support.ts';

const [hubKeys, otherKeys] = await Promise.all([generateKeyPair('EdDSA'), generateKeyPair('EdDSA')]);
const hub = await loopback(async () => ({ keys: [await exportJWK(hubKeys.publicKey)] }));
const otherHub = await loopback(async () => ({ keys: [await exportJWK(otherKeys.publicKey)] }));
const downHub = await loopback((_request, response) => void response.writeHead(503).end());
afterAll(() => Promise.all([hub.close(), otherHub.close(), downHub.close()]));

// Requests are handed straight to the Worker, so nothing is sent to this address.
const OWN_URL = 'https://skill.example/';
const launch = (id, intent) => ({
  type: 'LISTEN_LAUNCH',
  data: { general: { robotID: 'claimed' }, skill: { id }, nlu: { intent } },
});

describe('a stand-alone skill', () => {
  const worker = serve(skillOf((turn) => turn.say(turn.robotID), { grammars: { launch: 'TopRule = go;' } }));
  const claims = { iss: hub.url, aud: 'trial', sub: 'robot-1', url: OWN_URL, exp: Math.floor(Date.now() / 1000) + 600 };
  const sign = (more = {}, key = hubKeys.privateKey, alg = 'EdDSA') =>
    new SignJWT({ ...claims, ...more }).setProtectedHeader({ alg }).sign(key);

  async function post(token, env = { HUB_URL: `${hub.url}/` }) {
    const headers = token ? { authorization: `Bearer ${await token}` } : {};
    const request = new Request(OWN_URL, { method: 'POST', headers, body: JSON.stringify(launch('trial', 'go')) });
    const response = await worker.fetch(request, env);
    const { data } = await response.json();
    return [response.status, data.message ?? spokenWords(data.action)];
  }

  test('serves its manifest, with its grammars and its address', async () => {
    const manifest = await (await worker.fetch(new Request(OWN_URL), {})).json();
    expect(manifest).toEqual({
      id: 'trial',
      URL: OWN_URL,
      intents: [{ name: 'go' }],
      grammars: { launch: 'TopRule = go;' },
    });
  });

  test('answers for the robot that the token names, and fetches the keys once', async () => {
    expect(await post(sign())).toEqual([200, 'robot-1']);
    expect(await post(sign({ url: 'https://skill.example' }))).toEqual([200, 'robot-1']);
    expect(hub.requests.map(({ url }) => url.pathname)).toEqual(['/.well-known/jwks.json']);
  });

  test.each([
    ['no token', () => undefined],
    ['no JWT', () => 'nonsense'],
    ['no signature', () => new UnsecuredJWT(claims).encode()],
    ['a shared-secret signature', () => sign({}, new Uint8Array(32), 'HS256')],
    ['another key', () => sign({}, otherKeys.privateKey)],
    ['another hub', () => sign({ iss: otherHub.url }, otherKeys.privateKey)],
    ['another skill', () => sign({ aud: 'other' })],
    ['another address', () => sign({ url: 'https://elsewhere.example/' })],
    ['an expired token', () => sign({ exp: claims.exp - 700 })],
    ['no expiry', () => sign({ exp: undefined })],
  ])('refuses %s', async (_kind, token) => {
    expect((await post(token()))[0]).toBe(401);
    expect(otherHub.requests).toEqual([]);
  });

  test("takes several hubs, each with its own keys, and a proxy's address", async () => {
    const env = { HUB_URL: `${hub.url}, ${otherHub.url}`, SKILL_URL: 'https://proxy.example/a' };
    expect((await post(sign({ iss: otherHub.url, url: env.SKILL_URL }, otherKeys.privateKey), env))[0]).toBe(200);
    expect((await post(sign({ iss: otherHub.url, url: env.SKILL_URL }), env))[0]).toBe(401);
  });

  test.each([undefined, '', ' , ', 'hub.example'])('fails closed when HUB_URL is %j', async (HUB_URL) => {
    expect(await post(sign(), { HUB_URL })).toEqual([503, expect.stringContaining('HUB_URL')]);
  });

  test("says so when the hub's keys cannot be had", async () => {
    const refused = await post(sign({ iss: downHub.url }), { HUB_URL: downHub.url });
    expect(refused).toEqual([503, expect.stringContaining('keys could not be fetched')]);
  });
});

describe('the skill worker', () => {
  const send = (path, body) => skillWorker.fetch(new Request(OWN_URL + path, body && { method: 'POST', body }), {});

  test('lists its manifests without grammars', async () => {
    const { skills } = await (await send('v1/manifests')).json();
    expect(skills.map(({ id }) => id)).toEqual(expect.arrayContaining(['jokes', 'personality', 'lists', 'dungeon']));
    expect(skills.filter((manifest) => 'grammars' in manifest)).toEqual([]);
  });

  test("answers a bare request, with none of this hub's additions", async () => {
    const { data } = await (await send('v1/main', JSON.stringify(launch('personality', 'requestFlipCoin')))).json();
    expect(spokenWords(data.action)).toMatch(/heads|tails/);
  });

  test.each([
    [400, 'not valid JSON', 'v1/main', '{'],
    [400, 'type:', 'v1/main', '{"type":"OTHER"}'],
    [404, 'No built-in skill', 'v1/main', JSON.stringify(launch('nobody'))],
    [404, 'serves POST /v1/main', 'v2/main', '{}'],
    [413, 'limit of 524288 bytes', 'v1/main', ' '.repeat(600_000)],
  ])('gives %i for "%s"', async (status, cause, path, body) => {
    const response = await send(path, body);
    expect([response.status, (await response.json()).data.message]).toEqual([status, expect.stringContaining(cause)]);
  });
});
