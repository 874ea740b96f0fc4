import { expect, test } from 'vitest';
import { people } from './people.ts';

export function accountCases(hub) {
  const { calling, operator, nobody, newOwner, signIn, enrol } = people(hub);
  const status = async (caller) => (await caller('GET', '/me')).status;

  test('an invitation makes one owner, however many try it at once', async () => {
    const { url, token, id } = (await operator('POST', '/invitations', { name: 'Race Lane' })).json;
    expect(url).toBe(`${hub.url}/#token=${token}`);
    const open = async () => (await operator('GET', '/invitations')).json.invitations.map((one) => one.id);
    expect(await open()).toContain(id);
    expect(await status(calling({ token }))).toBe(401);

    const tries = await Promise.all([1, 2, 3].map(() => nobody('POST', '/session', { token })));
    expect(tries.map((one) => one.status).sort()).toEqual([200, 401, 401]);
    const cookie = tries.find((one) => one.status === 200).headers.get('set-cookie');
    expect(cookie).toMatch(/HttpOnly.*SameSite=Strict/);
    expect((await operator('GET', '/owners')).json.owners.filter(({ name }) => name === 'Race Lane')).toHaveLength(1);
    expect(await open()).not.toContain(id);
    const stored = JSON.stringify(await hub.db.prepare('SELECT * FROM credentials').all());
    expect(stored).not.toContain(/=session_(\w+)/.exec(cookie)[1]);
  });

  test('a withdrawn invitation does not work', async () => {
    const { token, id } = (await operator('POST', '/invitations')).json;
    expect((await operator('DELETE', `/invitations/${id}`)).status).toBe(204);
    await expect(signIn(token)).rejects.toThrow(/401/);
  });

  test('a link signs in another device once, and signing out ends only that one', async () => {
    for (const first of [await newOwner(), operator]) {
      const { token } = (await first('POST', '/me/links')).json;
      const second = await signIn(token);
      expect((await second('GET', '/me')).json).toEqual((await first('GET', '/me')).json);
      await expect(signIn(token)).rejects.toThrow(/401/);
      expect((await second('DELETE', '/session')).headers.get('set-cookie')).toMatch(/Max-Age=0/);
      expect([await status(first), await status(second)]).toEqual([200, 401]);
      expect((await second('GET', '/session')).json).toEqual({ me: null });
      expect((await first('GET', '/session')).json.me).toEqual((await first('GET', '/me')).json);
    }
  });

  test('an owner who is locked out gets a new link, which can end all the rest', async () => {
    const lost = await newOwner();
    const api = calling({ token: (await lost('POST', '/me/tokens', { label: 'cli' })).json.token });
    const found = await signIn((await operator('POST', `/owners/${lost.id}/links`, { signOut: true })).json.token);
    expect([found.id, await status(lost), await status(api)]).toEqual([lost.id, 401, 401]);
    const { credentials } = (await found('GET', '/me/credentials')).json;
    expect(credentials).toMatchObject([{ label: 'Link from the operator', current: true }]);
  });

  test('an API token manages robots, makes no other credential, and can be revoked', async () => {
    const owner = await newOwner();
    const { token, id } = (await owner('POST', '/me/tokens', { label: 'cli' })).json;
    const api = calling({ token });
    expect((await api('POST', '/robots', { friendlyId: 'By-Token' })).json.ownerId).toBe(owner.id);
    for (const path of ['/me/tokens', '/me/links']) expect((await api('POST', path, { label: 'x' })).status).toBe(403);
    await expect(signIn(token)).rejects.toThrow(/401/);
    await owner('DELETE', `/me/credentials/${id}`);
    expect(await status(api)).toBe(401);
  });

  test('closing an account revokes its robots', async () => {
    const owner = await newOwner();
    const { robot, path } = await enrol(owner, 'Left-Behind');
    expect((await owner('PATCH', '/me', { name: '<b>Elm Row</b>' })).status).toBe(200);
    expect((await operator('GET', path)).json.ownerName).toBe('<b>Elm Row</b>');
    expect((await owner('DELETE', '/me')).status).toBe(204);
    await expect(robot.open()).rejects.toMatchObject({ status: 401 });
    expect([await status(owner), (await operator('GET', path)).status]).toEqual([401, 404]);
  });
}
