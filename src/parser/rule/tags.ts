import type { Token } from '../text/normalise.ts';
import { type Path, type Step, type Trail, WorkLimitError } from './program.ts';
import { runScript, type Scope } from './script-run.ts';
import type { Field, Value } from './script-syntax.ts';

const MAX_REPLAY_STEPS = 20_000;

export type Tags = Record<string, string>;

export interface Outcome {
  tags: Tags;
  /** The positions of the words that wildcards took. */
  wildcards: number[];
}

/** Words or letters, with the grammar's spelling of those that it matched in another form ("two" for "2"). */
interface Text {
  tokens: readonly Token[];
  spellings: Map<number, string>;
}

interface Frame {
  name: string;
  text: Text;
  start: number;
  fields: Map<string, Value>;
  children: Map<string, Map<string, Value>>;
  locals: Set<string>;
}

function textBetween({ tokens, spellings }: Text, start: number, end: number): string {
  let text = '';
  for (const [offset, { said, joiner, word }] of tokens.slice(start, end).entries()) {
    const spelling = spellings.get(start + offset);
    // A span can begin or end inside a written word, as "is" does in "what's".
    const isCut =
      said === '' ? text === '' : tokens[end]?.said === '' && tokens[end]?.from === tokens[start + offset]?.from;
    const piece = spelling ?? (isCut ? word : said);
    if (piece !== '') text += (text === '' ? '' : said === '' ? ' ' : joiner) + piece;
  }
  return text;
}

const newFrame = (name: string, text: Text, start: number): Frame => ({
  name,
  text,
  start,
  fields: new Map(),
  children: new Map(),
  locals: new Set(),
});

class Replay implements Scope {
  readonly outputs: Map<string, Value>;
  readonly wildcards: number[] = [];
  readonly #words: Text;
  readonly #parents: Frame[] = [];
  #frame: Frame;
  /** The position among the words, and among the letters while inside a word. */
  readonly #at = new Map<Text, number>();
  #steps = 0;

  constructor(tokens: readonly Token[], given: Tags) {
    this.outputs = new Map(Object.entries(given));
    this.#words = { tokens, spellings: new Map() };
    this.#frame = newFrame('', this.#words, 0);
  }

  follow(trail: Trail | undefined, text = this.#words): void {
    const steps: Step[] = [];
    for (let link = trail; link; link = link.before) steps.push(link.step);
    this.#steps += steps.length;
    if (this.#steps > MAX_REPLAY_STEPS) throw new WorkLimitError(`${MAX_REPLAY_STEPS} tags and rules on one path`);
    for (const step of steps.reverse()) this.#take(step, text);
  }

  #take(step: Step, text: Text): void {
    if ('at' in step) this.#at.set(text, step.at);
    if (step.kind === 'script') runScript(step.statements, this);
    else if (step.kind === 'spelling') text.spellings.set(step.at, step.text);
    else if (step.kind === 'fields') this.#frame.children.set(step.name, new Map(Object.entries(step.fields)));
    else if (step.kind === 'inner')
      this.follow(step.trail, step.letters ? { tokens: step.letters, spellings: new Map() } : text);
    else if (step.kind === 'enter') {
      this.#parents.push(this.#frame);
      this.#frame = newFrame(step.name, text, step.at);
    } else if (step.kind === 'leave') {
      const { name, fields } = this.#frame;
      fields.set('_parsed', this.#parsed());
      this.#frame = this.#parents.pop() ?? this.#frame;
      this.#frame.children.set(name, fields);
    } else if (text === this.#words) this.wildcards.push(step.at);
  }

  #parsed(): string {
    const { text, start } = this.#frame;
    return textBetween(text, start, this.#at.get(text) ?? start);
  }

  get({ child, name }: Field): Value {
    const { fields, children, locals } = this.#frame;
    if (child !== undefined) return children.get(child)?.get(name);
    if (name === '_parsed') return this.#parsed();
    if (name.startsWith('_') || locals.has(name)) return fields.get(name);
    // A child's bare name is true once that child has matched.
    return this.outputs.get(name) ?? (children.has(name) || undefined);
  }

  set({ child, name }: Field, value: Value): void {
    const { fields, children, locals } = this.#frame;
    (child === undefined ? fields : children.get(child))?.set(name, value);
    if (child === undefined && !name.startsWith('_') && !locals.has(name)) this.outputs.set(name, value);
  }

  declare(name: string): void {
    this.#frame.locals.add(name);
  }
}

/** Runs a path's tags and scripts in order. They start from the `given` tags. */
export function outcomeOf(path: Path, tokens: readonly Token[], given: Tags = {}): Outcome {
  const replay = new Replay(tokens, given);
  replay.follow(path.trail);
  const set = [...replay.outputs].filter(([, value]) => value !== undefined);
  return { tags: Object.fromEntries(set.map(([name, value]) => [name, String(value)])), wildcards: replay.wildcards };
}
