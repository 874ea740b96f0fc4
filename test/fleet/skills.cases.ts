import { expect, test } from 'vitest';
import { people } from './people.ts';

export const SKILL = {
  id: '@garden/plants',
  intents: [{ name: 'waterPlants' }],
  grammars: { launch: "TopRule = (water the ferns) {intent='waterPlants'};" },
  settingsSchema: {
    type: 'object',
    properties: {
      litres: { type: 'integer', minimum: 1, maximum: 9 },
      room: { type: 'string', enum: ['hall', 'porch'] },
      apiKey: { type: 'string', writeOnly: true, minLength: 6, pattern: '^(a+)+$' },
    },
  },
};
const SKILL_PATH = `/skills/${encodeURIComponent(SKILL.id)}`;

export const skillReply = ({ data }) => ({
  type: 'SKILL_ACTION',
  data: { skill: data.skill, action: null, final: true, hub: { storage: { watered: true } } },
});

export function skillCases(hub, server) {
  const { operator, newOwner, enrol } = people(hub);
  const manifest = { ...SKILL, URL: `${server.url}/v1/main` };
  const failure = ({ status, json }) => `${status} ${json.error?.message}`;

  async function received(robot, speaker) {
    const runtime = {
      perception: { speaker },
      location: { city: 'Boston' },
      loop: { users: [{ id: 'm1', firstName: 'Resident' }] },
    };
    expect((await robot.say('water the ferns', { runtime })).listen.match?.skillID).toBe(SKILL.id);
    return server.requests.at(-1).json.data;
  }

  test('an owner’s skill runs on that robot only, and gets only what the owner allows', async () => {
    const owner = await newOwner();
    const { path, robot } = await enrol(owner, 'Gardener');
    const enabled = await owner('POST', `${path}/skills`, { manifestUrl: `${server.url}/manifest.json` });
    expect(enabled.json).toMatchObject({ id: SKILL.id, source: 'owner', allow: [] });
    expect(JSON.stringify(await received(robot))).not.toMatch(/Boston|Resident/);
    await owner('PATCH', path + SKILL_PATH, { allow: ['location'] });
    expect(JSON.stringify(await received(robot)).match(/Boston|Resident/g)).toEqual(['Boston']);
    expect((await hub.robot().say('water the ferns')).listen.match?.skillID).not.toBe(SKILL.id);

    const storage = async () => (await owner('GET', `${path}/export`)).json.skillStorage;
    expect(await storage()).toEqual({ [SKILL.id]: { watered: true } });
    await owner('DELETE', `${path}/skill-storage`);
    expect(await storage()).toEqual({});
    expect((await owner('DELETE', path + SKILL_PATH)).status).toBe(204);
    expect((await robot.say('water the ferns')).listen.match?.skillID).not.toBe(SKILL.id);
  });

  test('settings reach the skill by speaker, are checked by its schema, and secrets are never read back', async () => {
    const { path, robot } = await enrol(operator, 'Configured');
    await operator('POST', `${path}/skills`, { manifest });
    const set = (values, memberId) => operator('PATCH', `${path}${SKILL_PATH}/settings`, { values, memberId });
    await set({ litres: 2, room: 'hall', apiKey: 'sesame-key' });
    await set({ litres: 5 }, 'm1');
    expect((await set({ room: null })).json).toEqual({
      robot: { values: { litres: 2 }, secrets: ['apiKey'] },
      members: [{ memberId: 'm1', values: { litres: 5 }, secrets: [] }],
    });
    expect((await received(robot, 'm1')).hub.settings).toEqual({ litres: 5, apiKey: 'sesame-key' });
    expect((await received(robot, 'm2')).hub.settings).toEqual({ litres: 2, apiKey: 'sesame-key' });

    for (const bad of [{ litres: 10 }, { litres: '2' }, { room: 'attic' }, { apiKey: 'tiny' }, { colour: 'red' }]) {
      expect(failure(await set(bad))).toMatch(new RegExp(`^400 .*${Object.keys(bad)}`));
    }
    const reads = [
      operator('GET', `${path}/skills`),
      operator('GET', `${path}/export`),
      hub.db.prepare('SELECT * FROM robots').all(),
    ];
    expect(JSON.stringify([await Promise.all(reads), hub.logs])).not.toContain('sesame');

    const enable = async (changes) =>
      (await operator('POST', `${path}/skills`, { manifest: { ...manifest, ...changes } })).json;
    expect((await enable({ name: 'Plants' })).settings.robot.secrets).toEqual(['apiKey']);
    const unmasked = await enable({ settingsSchema: { properties: { apiKey: { type: 'string' } } } });
    expect(unmasked.settings.robot).toEqual({ values: {}, secrets: [] });
    await set({ apiKey: 'sesame-key' });
    await operator('DELETE', `${path}/settings`);
    expect((await received(robot)).hub.settings).toEqual({});
  });

  test('a manifest is refused with its cause', async () => {
    const { path } = await enrol(operator, 'Picky');
    const [builtIn] = (await operator('GET', `${path}/skills`)).json.skills;
    const proactives = [{ settingsRules: [{ skill: builtIn.id, key: 'k', matchRule: 'EXACT', value: 1 }] }];
    const cases = [
      [{ manifest: { ...manifest, id: builtIn.id.toUpperCase() } }, /^409 .*belongs to the hub/],
      [{ manifest: { ...manifest, id: '@be/clock' } }, /^409/],
      [{ manifest: SKILL }, /^400 .*needs a URL/],
      [{ manifest: { ...manifest, URL: hub.url } }, /^400 .*private address/],
      [{ manifestUrl: hub.url }, /^400 .*private address/],
      [{ manifestUrl: `${server.url}/missing` }, /^502 .*HTTP 404/],
      [{ manifest: { ...manifest, proactives } }, /^400 .*own settings/],
      [{ manifest: { ...manifest, settingsSchema: { properties: { a: { type: 'object' } } } } }, /^400 .*properties.a/],
      [{ manifest: { ...manifest, grammars: { launch: 'TopRule = (open;' } } }, /^400 .*grammar.*:1:\d+/],
      [{}, /^400 .*manifest or manifestUrl/],
    ];
    for (const [body, expected] of cases)
      expect(failure(await operator('POST', `${path}/skills`, body))).toMatch(expected);
    expect((await operator('DELETE', `${path}/skills/${encodeURIComponent(builtIn.id)}`)).status).toBe(403);
    const nine = [...'abcdefghi'].map((id) => operator('POST', `${path}/skills`, { manifest: { id, onRobot: true } }));
    expect((await Promise.all(nine)).filter(({ status }) => status !== 201).map(failure)).toEqual([
      expect.stringMatching(/^409 .*8 outside skills/),
    ]);
  });

  test('a built-in skill’s address is checked when it is saved', async () => {
    const { path } = await enrol(operator, 'Planner');
    const isAddress = ([, property]) => property.format === 'uri';
    const addressesOf = ({ settingsSchema }) => Object.entries(settingsSchema?.properties ?? {}).filter(isAddress);
    const skill = (await operator('GET', `${path}/skills`)).json.skills.find((one) => addressesOf(one).length > 0);
    const [[name]] = addressesOf(skill);
    const set = (address) => operator('PATCH', `${path}/skills/${skill.id}/settings`, { values: { [name]: address } });
    expect(failure(await set(hub.url))).toMatch(/^400 .*private address/);
    expect((await set(server.url)).status).toBe(200);
  });
}
