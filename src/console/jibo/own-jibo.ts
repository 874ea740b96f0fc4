import { api, robotPath, session, socketUrl, virtualRobot } from '../app/api.ts';
import { rememberedStore } from '../app/store.ts';
import { Body } from './body.ts';
import { contextOf, type Surroundings } from './context.ts';
import { dial } from './transaction.ts';
import { VirtualJibo } from './virtual-jibo.ts';

const NOWHERE: Surroundings = { name: '', city: '', coordinates: null };

export const preferences = rememberedStore('virtual-jibo', { ...NOWHERE, muted: false });

export function forgetSurroundings(): void {
  preferences.patch(NOWHERE);
}

function createJibo(): VirtualJibo {
  let pass = { token: '', expires: 0 };
  const url = socketUrl('/v1/listen?dialect=stock');
  const connectAfresh = async (): Promise<WebSocket> => {
    pass = await api<typeof pass>('POST', robotPath(await virtualRobot(), 'token'));
    return dial(url, pass.token);
  };
  return new VirtualJibo(new Body(() => preferences.value.muted), {
    connect: () => (Date.now() < pass.expires ? dial(url, pass.token).catch(connectAfresh) : connectAfresh()),
    context: (skill) => contextOf(preferences.value, skill),
  });
}

let current: { ownerId: string | null | undefined; jibo: VirtualJibo } | undefined;

session.subscribe(() => {
  if (session.value?.ownerId === current?.ownerId) return;
  current?.jibo.hush();
  current?.jibo.setTimer(null);
  current = undefined;
});

/** The virtual Jibo of whoever is signed in. He is enrolled at his first turn, and is the same on every page. */
export function ownJibo(): VirtualJibo {
  current ??= { ownerId: session.value?.ownerId, jibo: createJibo() };
  return current.jibo;
}
