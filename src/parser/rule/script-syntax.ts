import { type Place, Scanner } from './scanner.ts';

const MAX_SCRIPT_CHARS = 2000;

export type Value = string | number | boolean | null | undefined;

/** A field of the current rule, or of the child rule that it last matched under that name. */
export interface Field {
  kind: 'field';
  child?: string;
  name: string;
}

export type Expression =
  | Field
  | { kind: 'value'; value: Value }
  /** An operator, a function or a method. */
  | { kind: 'call'; name: string; operands: Expression[] };

export type Statement =
  | { kind: 'assign'; target: Field; value: Expression }
  | { kind: 'local'; name: string }
  | { kind: 'if'; test: Expression; whenTrue: Statement[]; whenFalse: Statement[] };

const BLANK = /\s+|\/\/(?:(?!%\})[^\r\n])*|\/\*[\s\S]*?\*\//y;
const NAME = /[A-Za-z_]\w*/y;
/** Entity names such as `given-name` hold hyphens, which in a script would subtract. */
const TAG_NAME = /[A-Za-z_][\w-]*/y;
const STRING = /'(?:\\.|[^'\\\r\n\ufffd])*'|"(?:\\.|[^"\\\r\n\ufffd])*"/y;
const NUMBER = /\d+(?:\.\d+)?/y;
/** Loosest first. */
const BINARY_OPERATORS = [/\|\|/y, /&&/y, /[=!]==?/y, /[<>]=?/y, /[+-](?!=)/y, /[*/]|%(?!\})/y];
const FUNCTION = /(?:parseInt|parseFloat|Number|String|isNaN|Math\.(?:floor|ceil|round|abs|min|max))(?=\s*\()/y;
const METHOD =
  /\.(?:toString|trim|toLowerCase|toUpperCase|concat|slice|substring|charAt|indexOf|includes|replace)(?=\s*\()/y;
const UNSUPPORTED = /(?:for|while|do|function|return|new|switch|try|throw|class|import)\b(?!\s*=)/y;
const CONSTANTS = new Map<string, Value>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['undefined', undefined],
]);

const constant = (value: Value): Expression => ({ kind: 'value', value });
const apply = (name: string, ...operands: Expression[]): Expression => ({ kind: 'call', name, operands });
const unquote = (text: string): string => text.slice(1, -1).replace(/\\(.)/g, '$1');

/** Reads tags, and the part of JavaScript that grammars use: assignments, `if`, `delete` and expressions. */
class ScriptReader {
  readonly #in: Scanner;
  readonly #start: Place;
  readonly #name: RegExp;

  constructor(scanner: Scanner, isTag: boolean) {
    this.#in = scanner;
    this.#start = scanner.place();
    this.#name = isTag ? TAG_NAME : NAME;
  }

  statements(closer: string): Statement[] {
    const statements: Statement[] = [];
    while (!this.#in.take(closer)) {
      if (this.#in.peek() === '') this.#in.fail(`this is never closed with "${closer}"`, this.#start);
      statements.push(...this.#statement());
    }
    return statements;
  }

  #statement(): Statement[] {
    return this.#in.nested(() => {
      if (this.#in.read(/[;,]/y)) return [];
      if (this.#in.take('{')) return this.statements('}');
      if (this.#in.read(/if\s*\(/y)) return [this.#condition()];
      const place = this.#in.place();
      const unsupported = this.#in.read(UNSUPPORTED);
      if (unsupported) this.#in.fail(`scripts cannot use "${unsupported}"`, place);
      const statements = this.#assignment();
      this.#in.take(';');
      return statements;
    });
  }

  #condition(): Statement {
    const test = this.#expression();
    this.#in.expect(')');
    const whenTrue = this.#statement();
    return { kind: 'if', test, whenTrue, whenFalse: this.#in.read(/else\b/y) ? this.#statement() : [] };
  }

  #assignment(): Statement[] {
    if (this.#in.read(/delete\s+(?!=)/y))
      return [{ kind: 'assign', target: this.#field(), value: constant(undefined) }];
    const isLocal = this.#in.read(/(?:var|let|const)\s+(?!=)/y) !== undefined;
    const target = this.#field();
    const declared: Statement[] = isLocal ? [{ kind: 'local', name: target.name }] : [];
    const sign = this.#in.read(/[-+*]?=/y);
    if (!sign) return isLocal ? declared : this.#in.expected(`"=" after "${target.name}"`);
    const value = this.#expression();
    const operator = sign === '+=' ? sign : sign.charAt(0);
    return [...declared, { kind: 'assign', target, value: sign === '=' ? value : apply(operator, target, value) }];
  }

  #field(): Field {
    const names: string[] = [];
    const place = this.#in.place();
    if (!this.#in.read(/this(?=[.[])/y))
      names.push(this.#in.read(this.#name) ?? this.#in.expected('a name or a value'));
    for (;;) {
      if (this.#in.read(/\.(?!length\b|\w+\s*\()/y))
        names.push(this.#in.read(this.#name) ?? this.#in.expected('a name'));
      else if (this.#in.take('[')) {
        names.push(unquote(this.#in.read(STRING) ?? this.#in.expected('a quoted name')));
        this.#in.expect(']');
      } else break;
    }
    const [first, second, third] = names;
    if (this.#in.peek() === '(') this.#in.fail(`scripts cannot call "${first}"`, place);
    if (first === undefined || third !== undefined) this.#in.fail('write a field as name or Rule.name', place);
    return second === undefined ? { kind: 'field', name: first } : { kind: 'field', child: first, name: second };
  }

  #expression(): Expression {
    return this.#in.nested(() => {
      const test = this.#binary(0);
      if (!this.#in.take('?')) return test;
      const whenTrue = this.#expression();
      this.#in.expect(':');
      return apply('?', test, whenTrue, this.#expression());
    });
  }

  #binary(level: number): Expression {
    const pattern = BINARY_OPERATORS[level];
    if (!pattern) return this.#unary();
    let left = this.#binary(level + 1);
    for (let sign = this.#in.read(pattern); sign; sign = this.#in.read(pattern)) {
      left = apply(sign, left, this.#binary(level + 1));
    }
    return left;
  }

  #unary(): Expression {
    const sign = this.#in.read(/[-+!]|typeof\b/y);
    if (sign) return this.#in.nested(() => apply(`unary ${sign}`, this.#unary()));
    let value = this.#primary();
    for (this.#checkLength(); this.#in.peek() === '.'; this.#checkLength()) {
      const name =
        this.#in.read(/\.length\b/y) ?? this.#in.read(METHOD) ?? this.#in.fail('scripts have no such method');
      value = apply(name, value, ...(name === '.length' ? [] : this.#operands()));
    }
    return value;
  }

  #primary(): Expression {
    const string = this.#in.read(STRING);
    if (string) return constant(unquote(string));
    if (/['"]/.test(this.#in.peek())) this.#in.fail('this string is never closed, or is not UTF-8 text');
    const number = this.#in.read(NUMBER);
    if (number) return constant(Number(number));
    if (this.#in.take('(')) {
      const inner = this.#expression();
      this.#in.expect(')');
      return inner;
    }
    const name = this.#in.read(FUNCTION);
    if (name) return apply(name, ...this.#operands());
    const field = this.#field();
    return CONSTANTS.has(field.name) && !field.child ? constant(CONSTANTS.get(field.name)) : field;
  }

  #operands(): Expression[] {
    const operands: Expression[] = [];
    this.#in.expect('(');
    while (!this.#in.take(')')) {
      if (operands.length > 0) this.#in.expect(',');
      operands.push(this.#expression());
    }
    return operands;
  }

  #checkLength(): void {
    if (this.#in.offset - this.#start.offset <= MAX_SCRIPT_CHARS) return;
    this.#in.fail(`this script is longer than the limit of ${MAX_SCRIPT_CHARS} characters`, this.#start);
  }
}

/** Reads the `{tag}` or `{% script %}` at the scanner's position, and moves past it. */
export function readScript(rules: Scanner): Statement[] {
  const scanner = new Scanner(rules.place(), BLANK);
  const isTag = !rules.file.text.startsWith('{%', rules.offset);
  const reader = new ScriptReader(scanner, isTag);
  scanner.expect(isTag ? '{' : '{%');
  const statements = reader.statements(isTag ? '}' : '%}');
  rules.offset = scanner.offset;
  return statements;
}
