export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

export function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  return btoa(binary).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Undefined for anything that `toBase64Url` would not have written, so that a value has one spelling. */
export function fromBase64Url(text: string): Uint8Array | undefined {
  if (!/^[\w-]*$/.test(text) || text.length % 4 === 1) return undefined;
  const bytes = Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0));
  const lastGroup = bytes.subarray(bytes.length - (bytes.length % 3));
  return text.endsWith(toBase64Url(lastGroup)) ? bytes : undefined;
}

export const toHex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

export async function sha256Hex(data: string | Uint8Array): Promise<string> {
  return toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', typeof data === 'string' ? utf8(data) : data)));
}

/** Compares digests to the end, so that the time taken tells nothing of either text. */
export async function sameSecret(one: string, other: string): Promise<boolean> {
  const [a, b] = await Promise.all([sha256Hex(one), sha256Hex(other)]);
  let difference = 0;
  for (let i = 0; i < a.length; i++) difference |= a.charCodeAt(i) ^ b.charCodeAt(i);
  return difference === 0;
}

/** Letters and digits only, as a robot's own keys are: just under six bits a character. */
export function randomText(length: number): string {
  let text = '';
  while (text.length < length) text += toBase64Url(crypto.getRandomValues(new Uint8Array(48))).replace(/[_-]/g, '');
  return text.slice(0, length);
}
