/** Brackets and prefix operators in a rule, and brackets and operators in a script. */
export const MAX_NESTING = 64;

export interface SourceFile {
  name: string;
  text: string;
}

export interface Place {
  file: SourceFile;
  offset: number;
}

/** A fault in a grammar. The message reads `file:line:column: cause`. */
export class GrammarError extends Error {
  constructor({ file, offset }: Place, cause: string) {
    const lines = file.text.slice(0, offset).split(/\r\n|\r|\n/);
    super(`${file.name}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}: ${cause}`);
    this.name = 'GrammarError';
  }
}

/** A position in a file. Patterns must be sticky. */
export class Scanner {
  readonly file: SourceFile;
  offset: number;
  readonly #blank: RegExp;
  #depth = 0;

  /** `blank` matches the spaces and comments that may stand between any two things. */
  constructor({ file, offset }: Place, blank: RegExp) {
    this.file = file;
    this.offset = offset;
    this.#blank = blank;
  }

  /** The next character that is not blank, or '' at the end. */
  peek(): string {
    const next = this.file.text.charAt(this.offset);
    // Start-up time is mostly this method, so the common case avoids the pattern.
    if (next > '#' && next <= '~' && next !== '/') return next;
    for (this.#blank.lastIndex = this.offset; this.#blank.test(this.file.text); ) this.offset = this.#blank.lastIndex;
    return this.file.text.charAt(this.offset);
  }

  place(): Place {
    this.peek();
    return { file: this.file, offset: this.offset };
  }

  take(text: string): boolean {
    this.peek();
    if (!this.file.text.startsWith(text, this.offset)) return false;
    this.offset += text.length;
    return true;
  }

  read(pattern: RegExp): string | undefined {
    this.peek();
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.file.text)) return undefined;
    const text = this.file.text.slice(this.offset, pattern.lastIndex);
    this.offset = pattern.lastIndex;
    return text;
  }

  expect(text: string): void {
    if (!this.take(text)) this.expected(`"${text}"`);
  }

  expected(what: string): never {
    const next = this.peek();
    if (next === '\ufffd' || next === '\0') this.fail('this is not UTF-8 or UTF-16 text; save the file as UTF-8');
    return this.fail(`expected ${what} but found ${next === '' ? 'the end of the file' : JSON.stringify(next)}`);
  }

  fail(cause: string, place = this.place()): never {
    throw new GrammarError(place, cause);
  }

  nested<T>(read: () => T): T {
    if (++this.#depth > MAX_NESTING) this.fail(`nested deeper than the limit of ${MAX_NESTING} levels`);
    const result = read();
    this.#depth--;
    return result;
  }
}
