import { LAUNCH_RULE } from '../protocol/results.ts';
import { CUE_FILES } from './cues/index.ts';
import { type CueBook, readCues } from './cues/read.ts';
import { GRAMMAR_FILES } from './grammars/index.ts';
import { type Library, Linker } from './rule/link.ts';
import type { Node } from './rule/program.ts';
import { GrammarError, type SourceFile } from './rule/scanner.ts';
import { readDefinitions } from './rule/syntax.ts';
import { createReaders } from './values/readers.ts';

/** A compiled grammar, and the rule that it answers under. */
export interface Entry {
  rule: string;
  /** Names the grammar to people. */
  source: string;
  node: Node;
  fromSkill: boolean;
}

export interface BuiltIn {
  library: Library;
  rules: ReadonlyMap<string, Entry[]>;
  /** The entry points that are not rules: `skim/…`, `edge/…` and `fallback/…`. */
  parts: ReadonlyMap<string, Node>;
  cues: CueBook;
}

function compileBuiltIn(): BuiltIn {
  const definitions = readDefinitions(GRAMMAR_FILES);
  const library = { definitions, readers: [...createReaders([], []).keys()] };
  const linker = new Linker(definitions, library);
  const entries: Entry[] = [];
  const parts = new Map<string, Node>();
  for (const [name, definition] of definitions) {
    const [family = '', member] = name.split('/');
    if (member === undefined || family === 'factory') continue;
    const node = linker.entry(definition);
    if (['skim', 'edge', 'fallback'].includes(family)) parts.set(name, node);
    else entries.push({ rule: family === LAUNCH_RULE ? family : name, source: name, node, fromSkill: false });
  }
  return { library, rules: Map.groupBy(entries, ({ rule }) => rule), parts, cues: readCues(CUE_FILES) };
}

let compiled: BuiltIn | undefined;

export function builtIn(): BuiltIn {
  compiled ??= compileBuiltIn();
  return compiled;
}

/** Compiles a skill's grammar from its `TopRule`. Throws a GrammarError that names file, line, column and cause. */
export function compileGrammar(file: SourceFile): Node {
  const definitions = readDefinitions([file]);
  const top = definitions.get('TopRule');
  if (!top) throw new GrammarError({ file, offset: 0 }, 'there is no "TopRule" to start from');
  return new Linker(definitions, builtIn().library).entry(top);
}
