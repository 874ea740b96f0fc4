import precompiled from '../../dist/parser.txt';
import { LAUNCH_RULE } from '../protocol/results.ts';
import { type IndexedBook, indexBook } from './cues/score.ts';
import { groupBy } from './group-by.ts';
import type { Precompiled } from './precompile.ts';
import { type Library, Linker } from './rule/link.ts';
import type { Grammar, Node } from './rule/program.ts';
import { GrammarError, type SourceFile } from './rule/scanner.ts';
import { readDefinitions } from './rule/syntax.ts';
import { READER_NAMES } from './values/readers.ts';

/** A compiled grammar, and the rule that it answers under. */
export interface Entry {
  rule: string;
  /** Names the grammar to people. */
  source: string;
  grammar: Grammar;
  fromSkill: boolean;
}

interface BuiltIn {
  library: Library;
  rules: ReadonlyMap<string, Entry[]>;
  /** The entry points that are not rules: `skim/…`, `edge/…` and `fallback/…`. */
  parts: ReadonlyMap<string, Grammar>;
  cues: IndexedBook;
}

function load({ rules, entries, cues }: Precompiled): BuiltIn {
  const named: Entry[] = [];
  const parts = new Map<string, Grammar>();
  const factories = new Map<string, Node>();
  for (const [name, start] of entries) {
    const [family = '', member] = name.split('/');
    const grammar = { rules, start };
    if (family === 'factory') factories.set(`factory:${member}`, start);
    else if (['skim', 'edge', 'fallback'].includes(family)) parts.set(name, grammar);
    else named.push({ rule: family === LAUNCH_RULE ? family : name, source: name, grammar, fromSkill: false });
  }
  const library = { rules, factories, readers: READER_NAMES };
  return { library, rules: groupBy(named, ({ rule }) => [rule]), parts, cues: indexBook(cues) };
}

let loaded: BuiltIn | undefined;

export function builtIn(): BuiltIn {
  loaded ??= load(JSON.parse(precompiled));
  return loaded;
}

/** Compiles a skill's grammar from its `TopRule`. Throws a GrammarError that names file, line, column and cause. */
export function compileGrammar(file: SourceFile): Grammar {
  const definitions = readDefinitions([file]);
  const top = definitions.get('TopRule');
  if (!top) throw new GrammarError({ file, offset: 0 }, 'there is no "TopRule" to start from');
  const linker = new Linker(definitions, builtIn().library);
  return { start: linker.entry(top), rules: linker.rules };
}
