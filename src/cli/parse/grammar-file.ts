import { readFileSync, statSync } from 'node:fs';
import { MAX_GRAMMAR_CHARS } from '../../protocol/parser-api.ts';

const MAX_BYTES_PER_CHAR = 4;

/** A grammar begins with an ASCII character, so UTF-16 shows itself even without a byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** Bytes that are not UTF-8 become U+FFFD, which the rule reader refuses by line and column, except in comments. */
export function readGrammarFile(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new Error(`${path}: ${stats ? 'this is not a file' : 'there is no such file'}`);
  const tooLong = new Error(`${path}: a grammar may have up to ${MAX_GRAMMAR_CHARS} characters`);
  if (stats.size > MAX_GRAMMAR_CHARS * MAX_BYTES_PER_CHAR) throw tooLong;
  const bytes = readFileSync(path);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.length > MAX_GRAMMAR_CHARS) throw tooLong;
  return text;
}
