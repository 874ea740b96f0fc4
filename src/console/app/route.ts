import { Store } from './store.ts';

function currentRoute(): string[] {
  if (!location.hash.startsWith('#/')) return [];
  try {
    return location.hash.slice(2).split('/').filter(Boolean).map(decodeURIComponent);
  } catch {
    return [];
  }
}

/** The parts of `#/robots/Name/privacy`. */
export const route = new Store(currentRoute());
addEventListener('hashchange', () => route.set(currentRoute()));

export const href = (...parts: string[]): string => `#/${parts.map(encodeURIComponent).join('/')}`;

export function go(...parts: string[]): void {
  location.hash = href(...parts);
}
