// Runs at build time only. Compiling in the Worker would take a third of the time that it has to start.
import type { CueBook } from './cues/book.ts';
import { CUE_FILES } from './cues/index.ts';
import { readCues } from './cues/read.ts';
import { GRAMMAR_FILES } from './grammars/index.ts';
import { Linker } from './rule/link.ts';
import type { Node } from './rule/program.ts';
import { readDefinitions } from './rule/syntax.ts';
import { READER_NAMES } from './values/readers.ts';

/** The built-in grammars and cues, as they are kept in `dist/parser.txt`. */
export interface Precompiled {
  rules: Node[];
  /** Each definition with a slash in its name, in the order of the files. */
  entries: [name: string, start: Node][];
  cues: CueBook;
}

export function precompile(): Precompiled {
  const definitions = readDefinitions(GRAMMAR_FILES);
  const linker = new Linker(definitions, { rules: [], factories: new Map(), readers: READER_NAMES });
  const entries = [...definitions.values()]
    .filter(({ name }) => name.includes('/'))
    .map((definition): [string, Node] => [definition.name, linker.entry(definition)]);
  return { rules: linker.rules, entries, cues: readCues(CUE_FILES) };
}
