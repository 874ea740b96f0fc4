/** Callers of `/api/v1`: each is a function from method, path and body to the reply. */
export function people(hub) {
  const calling = (options) => (method, path, body) => hub.api(`/api/v1${path}`, { method, body, ...options });
  const operator = calling({});
  const nobody = calling({ token: null });

  /** A browser on the hub's own page, once it has used an invitation, a link or the admin token. */
  async function signIn(token, name) {
    const { status, headers, json } = await nobody('POST', '/session', { token, name });
    if (status !== 200) throw new Error(`Signing in gave HTTP ${status}`);
    const cookie = headers.get('set-cookie').split(';')[0];
    return Object.assign(calling({ token: null, headers: { cookie, origin: hub.url } }), { cookie, id: json.ownerId });
  }

  const newOwner = async (name) => signIn((await operator('POST', '/invitations')).json.token, name);

  /** Enrols a robot, and gives its API path and a stand-in that holds its token. */
  async function enrol(caller, friendlyId) {
    const { json: keys } = await caller('POST', '/robots', { friendlyId });
    const { token } = (await caller('POST', `/robots/${friendlyId}/token`)).json;
    return { path: `/robots/${friendlyId}`, keys, token, robot: hub.robot(friendlyId, { token }) };
  }

  return { calling, operator, nobody, signIn, newOwner, enrol };
}
