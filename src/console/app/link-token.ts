import { Store } from './store.ts';

/** The secret in a sign-in link, or in a pasted one; anything else is taken to be the secret itself. */
export function tokenIn(text: string): string {
  const inLink = /#token=(.*)/.exec(text)?.[1];
  try {
    return (inLink === undefined ? text : decodeURIComponent(inLink)).trim();
  } catch {
    return (inLink ?? text).trim();
  }
}

/** The secret that the page was opened with, until it has been used. */
export const linkToken = new Store('');

/** Moves a secret out of the address bar, where it could be seen, bookmarked or shared. */
export function takeLinkToken(): void {
  if (!location.hash.startsWith('#token=')) return;
  const token = tokenIn(location.hash);
  history.replaceState(null, '', '/');
  linkToken.set(token);
}
