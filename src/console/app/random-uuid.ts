/** Browsers withhold `crypto.randomUUID` from plain HTTP, which is how a hub on a home network is reached. */
export function provideRandomUuid(): void {
  const hex = (bytes: number): string =>
    Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, '0')).join('');
  crypto.randomUUID ??= () => `${hex(4)}-${hex(2)}-4${hex(2).slice(1)}-a${hex(2).slice(1)}-${hex(6)}`;
}
