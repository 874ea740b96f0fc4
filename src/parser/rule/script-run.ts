import type { Expression, Field, Statement, Value } from './script-syntax.ts';

/** Twice the longest text, so that doubling a string in a loop of tags cannot fill the memory. */
const MAX_VALUE_CHARS = 4000;

export interface Scope {
  get(field: Field): Value;
  set(field: Field, value: Value): void;
  declare(name: string): void;
}

type Operation = (...operands: Value[]) => Value;

const add: Operation = (a, b) => (typeof a === 'string' || typeof b === 'string' ? `${a}${b}` : Number(a) + Number(b));

/** Negative, zero or positive; NaN where JavaScript would call every comparison false. */
function compare(a: Value, b: Value): number {
  if (typeof a !== 'string' || typeof b !== 'string') return Number(a) - Number(b);
  return Number(a > b) - Number(a < b);
}

const isNothing = (value: Value): boolean => value === null || value === undefined;
const looselyEqual = (a: Value, b: Value): boolean =>
  isNothing(a) || isNothing(b) ? isNothing(a) && isNothing(b) : compare(a, b) === 0;
const index = (value: Value): number | undefined => (value === undefined ? undefined : Number(value));

// Nothing here has a side effect, so `&&`, `||` and `?:` may work out all of their operands.
const OPERATIONS: Record<string, Operation> = {
  '?': (test, a, b) => (test ? a : b),
  '||': (a, b) => a || b,
  '&&': (a, b) => a && b,
  '==': looselyEqual,
  '!=': (a, b) => !looselyEqual(a, b),
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
  '<': (a, b) => compare(a, b) < 0,
  '<=': (a, b) => compare(a, b) <= 0,
  '>': (a, b) => compare(a, b) > 0,
  '>=': (a, b) => compare(a, b) >= 0,
  '+': add,
  '+=': (a, b) => (isNothing(a) || isNothing(b) ? (a ?? b) : add(a, b)),
  '-': (a, b) => Number(a) - Number(b),
  '*': (a, b) => Number(a) * Number(b),
  '/': (a, b) => Number(a) / Number(b),
  '%': (a, b) => Number(a) % Number(b),
  'unary !': (a) => !a,
  'unary -': (a) => -Number(a),
  'unary +': Number,
  'unary typeof': (a) => typeof a,
  parseInt: (a, radix) => Number.parseInt(String(a), index(radix)),
  parseFloat: (a) => Number.parseFloat(String(a)),
  Number,
  String,
  isNaN: (a) => Number.isNaN(Number(a)),
  'Math.floor': (a) => Math.floor(Number(a)),
  'Math.ceil': (a) => Math.ceil(Number(a)),
  'Math.round': (a) => Math.round(Number(a)),
  'Math.abs': (a) => Math.abs(Number(a)),
  'Math.min': (...all) => Math.min(...all.map(Number)),
  'Math.max': (...all) => Math.max(...all.map(Number)),
  '.length': (a) => String(a ?? '').length,
  '.toString': String,
  '.trim': (a) => String(a).trim(),
  '.toLowerCase': (a) => String(a).toLowerCase(),
  '.toUpperCase': (a) => String(a).toUpperCase(),
  '.concat': (...all) => all.map(String).join(''),
  '.slice': (a, from, to) => String(a).slice(index(from), index(to)),
  '.substring': (a, from, to) => String(a).substring(Number(from), index(to)),
  '.charAt': (a, at) => String(a).charAt(Number(at)),
  '.indexOf': (a, part) => String(a).indexOf(String(part)),
  '.includes': (a, part) => String(a).includes(String(part)),
  '.replace': (a, part, other) => String(a).replace(String(part), () => String(other)),
};

function evaluate(expression: Expression, scope: Scope): Value {
  if (expression.kind === 'value') return expression.value;
  if (expression.kind === 'field') return scope.get(expression);
  const value = OPERATIONS[expression.name]?.(...expression.operands.map((operand) => evaluate(operand, scope)));
  return typeof value === 'string' ? value.slice(0, MAX_VALUE_CHARS) : value;
}

export function runScript(statements: readonly Statement[], scope: Scope): void {
  for (const statement of statements) {
    if (statement.kind === 'local') scope.declare(statement.name);
    else if (statement.kind === 'assign') scope.set(statement.target, evaluate(statement.value, scope));
    else runScript(evaluate(statement.test, scope) ? statement.whenTrue : statement.whenFalse, scope);
  }
}
