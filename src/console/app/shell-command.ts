const quote = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** A `jibo-hub` command line to paste into a POSIX shell. Each value stays one word, whatever it holds. */
export function shellCommand(variables: Record<string, string>, words: string[]): string {
  const assignments = Object.entries(variables).map(([name, value]) => `${name}=${quote(value)}`);
  return [...assignments, 'jibo-hub', ...words.map(quote)].join(' ');
}
