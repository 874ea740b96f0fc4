import * as z from 'zod';
import { Cache } from './cache.ts';
import type { Point } from './places.ts';
import { type Caller, callJson, endpoint, envSetting, ServiceError } from './service.ts';

export type Mode = 'driving' | 'cycling' | 'walking';

/** In seconds and metres. Null when no road joins the points. */
export type Route = { duration: number; distance: number } | null;

const legSchema = z.object({ duration: z.number().min(0).max(1e8), distance: z.number().min(0).max(1e8) });
const firstOf = <T>(item: z.ZodType<T>) =>
  z.object({ routes: z.tuple([item], z.unknown()) }).transform(({ routes }) => routes[0]);

const osrmSchema = z.union([
  firstOf(legSchema),
  z.object({ code: z.enum(['NoRoute', 'NoSegment']) }).transform(() => null),
]);
const openRouteSchema = z.union([
  firstOf(z.object({ summary: legSchema }).transform(({ summary }) => summary)),
  z.object({ error: z.object({ code: z.literal([2004, 2009, 2010]) }) }).transform(() => null),
]);

/** An OSRM server is built for one way of travelling, whatever the URL's profile says. */
const PUBLIC_OSRM: Record<Mode, string> = {
  driving: 'https://router.project-osrm.org',
  cycling: 'https://routing.openstreetmap.de/routed-bike',
  walking: 'https://routing.openstreetmap.de/routed-foot',
};
const OPEN_ROUTE_PROFILES: Record<Mode, string> = {
  driving: 'driving-car',
  cycling: 'cycling-regular',
  walking: 'foot-walking',
};

const cache = new Cache<Route>(500);
const CACHE_MS = 86_400_000;
const PUBLIC_SPACING_MS = 1000;
const MAX_WAIT_MS = 2000;
let nextPublicSlotMs = 0;

/** The public servers allow one request a second. */
async function waitForPublicSlot(): Promise<void> {
  const waitMs = Math.max(0, nextPublicSlotMs - Date.now());
  if (waitMs > MAX_WAIT_MS) throw new ServiceError('routing', 'busy', 'one request a second');
  nextPublicSlotMs = Date.now() + waitMs + PUBLIC_SPACING_MS;
  if (waitMs > 0) await new Promise((resolve) => setTimeout(resolve, waitMs));
}

async function askOsrm(points: number[][], mode: Mode, caller: Caller): Promise<Route> {
  const own = envSetting(caller.env, 'ROUTING_URL')?.replace(/(\/route\/v1)\/\w+\/?$/, '$1');
  const url = endpoint({ ROUTING_URL: own }, 'ROUTING_URL', PUBLIC_OSRM[mode], '/route/v1');
  url.pathname += `/${mode}/${points.join(';')}`;
  url.searchParams.set('overview', 'false');
  if (!own) await waitForPublicSlot();
  return callJson(osrmSchema, { service: 'routing', url, expect: [400] }, caller);
}

function askOpenRoute(coordinates: number[][], mode: Mode, key: string, caller: Caller): Promise<Route> {
  const url = endpoint(caller.env, 'ROUTING_URL', 'https://api.heigit.org/openrouteservice', '/v2/directions');
  url.pathname += `/${OPEN_ROUTE_PROFILES[mode]}`;
  const json = { coordinates, instructions: false, geometry: false };
  return callJson(
    openRouteSchema,
    { service: 'routing', url, json, headers: { authorization: key }, expect: [400, 404] },
    caller,
  );
}

/** The usual time between two points, from OSRM or, given ROUTING_API_KEY, OpenRouteService. Neither knows the traffic. */
export function fetchRoute(ends: [Point, Point], mode: Mode, owner: string, caller: Caller): Promise<Route> {
  const points = ends.map(({ lat, lng }) => [lng, lat]);
  const key = envSetting(caller.env, 'ROUTING_API_KEY');
  return cache.through(JSON.stringify([owner, mode, points]), CACHE_MS, () =>
    key ? askOpenRoute(points, mode, key, caller) : askOsrm(points, mode, caller),
  );
}
