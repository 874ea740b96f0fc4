import type { Robot } from '../../protocol/api/robots.ts';
import { KEPT_LOGS, session } from '../app/api.ts';
import { Store } from '../app/store.ts';
import { type Desk, disconnect, EMPTY_DESK, type LogEntry } from './desk.ts';

/** By robot, so that a look at another page does not lose the log. */
const desks = new Map<string, Store<Desk>>();
session.subscribe(() => session.value || desks.clear());

function keptLogs(): Record<string, LogEntry[]> {
  try {
    return JSON.parse(sessionStorage.getItem(KEPT_LOGS) ?? '{}');
  } catch {
    return {};
  }
}

// A study's log must outlive a reload. Where the browser has no room for it, the person is asked before it is lost.
function keepLogs(event: Event): void {
  if (desks.size === 0) return;
  const logs = [...desks].map(([key, { value }]) => [key, disconnect(value, Date.now()).log]);
  try {
    sessionStorage.setItem(KEPT_LOGS, JSON.stringify({ ...keptLogs(), ...Object.fromEntries(logs) }));
  } catch {
    event.preventDefault();
  }
}
addEventListener('beforeunload', keepLogs);
addEventListener('pagehide', keepLogs);

export function deskOf({ friendlyId, ownerId }: Robot): Store<Desk> {
  const key = `${ownerId}/${friendlyId}`;
  const desk = desks.get(key) ?? new Store({ ...EMPTY_DESK, log: keptLogs()[key] ?? [] });
  desks.set(key, desk);
  return desk;
}
