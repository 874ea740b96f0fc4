import { normalise, sayNumber, withDigits, withFractions } from '../language/numbers.ts';
import type { Fact } from './fact.ts';

const MAX_TOKENS = 100;
const NUMBER = '(-?[\\d.]+)';

/** Spoken forms become signs, in this order. */
const REWRITES: [RegExp, string][] = [
  [/\$|\b(dollars?|euros?|bucks|the|an?)\b/g, ' '],
  [/ +/g, ' '],
  [/\b(?:negative) /g, '-'],
  [/\bper ?cent\b/g, '%'],
  [new RegExp(`${NUMBER} ?% off(?: of)? ${NUMBER}`), '$2 - $1 %'],
  [/% tip (?:on|for|of)/, '% of'],
  [new RegExp(`${NUMBER} is what % of ${NUMBER}`), '$1 / $2 * 100'],
  [new RegExp(`what (?:%|percentage) of ${NUMBER} is ${NUMBER}`), '$2 / $1 * 100'],
  [/\b(?:add(?: up)?|sum of|total of) (.+)/, '+ ($1)'],
  [/\b(?:subtract|take away|take) (.+) from (.+)/, '$2 - ($1)'],
  [/\bdifference between (.+) and (.+)/, 'abs ($1 - $2)'],
  [/\b(?:multiply|product of) (.+?) (?:by|and|with|times) (.+)/, '($1) * ($2)'],
  [/\bremainder (?:of|when) (.+?) (?:is )?divided by (.+)/, '($1) mod ($2)'],
  [/\bdivide (.+) by (.+)/, '($1) / ($2)'],
  [/\bhow many times does (.+) go into (.+)/, '($2) / ($1)'],
  [/\b(?:raised )?to (?:power(?: of)?) /g, '^ '],
  [/\b(?:raised )?to (\d+)(?:st|nd|rd|th)(?: power)?/g, '^ $1'],
  [/\bsquared\b|²/g, '^ 2'],
  [/\bcubed\b|³/g, '^ 3'],
  [/\bsquare root(?: of)?|√/g, 'sqrt '],
  [/\bcubed? root(?: of)?/g, 'cbrt '],
  [new RegExp(`\\bsquare of ${NUMBER}`, 'g'), '($1) ^ 2'],
  [new RegExp(`\\bfactorial of ${NUMBER}`, 'g'), '$1 factorial'],
  [/\b(?:double|twice)\b/g, '2 *'],
  [/\btriple\b/g, '3 *'],
  [/\b(?:plus|added to|and|to)\b/g, '+'],
  [/\b(?:minus|take away|less)\b|−/g, '-'],
  [/\b(?:times|multiplied by)\b|(?<![a-z])x(?![a-z])|×|(?<=[\d%] )of\b/g, '*'],
  [/\b(?:divided by|over)\b|÷/g, '/'],
  [/\bmodulo\b/g, 'mod'],
];

const POWERS = ['second', 'third', 'fourth', 'fifth', 'sixth', 'seventh', 'eighth', 'ninth', 'tenth'];
const LEAD_IN =
  /^(?:(?:can|could|would|do|you|please|tell|give|me|i|need|want|to|know|what|whats|how much|is|are|does|get|if|when|calculate|compute|solve|work out|figure out|find|the (?:answer to|result of|value of)) )*/;
const TAIL = /(?: (?:is|equals?|equal to|make|makes|come to|what|please|together|for me|=))*$/;

const FUNCTIONS = new Map([
  ['sqrt', Math.sqrt],
  ['cbrt', Math.cbrt],
  ['abs', Math.abs],
]);

function factorial(count: number): number {
  if (!Number.isInteger(count) || count < 0) return Number.NaN;
  // 171! is past the largest double.
  return count > 170 ? Number.POSITIVE_INFINITY : count < 2 ? 1 : count * factorial(count - 1);
}

/** Recursive descent with the usual precedence. Undefined if the tokens are not one whole expression. */
function evaluate(tokens: string[]): { value: number; dividedByZero: boolean } | undefined {
  let at = 0;
  let valid = true;
  let dividedByZero = false;
  const take = (...signs: string[]): string | undefined =>
    signs.includes(tokens[at] ?? '') ? tokens[at++] : undefined;

  function atom(): number {
    const token = tokens[at++] ?? '';
    const apply = FUNCTIONS.get(token);
    if (apply) return apply(take('-') ? -atom() : atom());
    if (token === '(') {
      const inner = sum();
      valid &&= take(')') !== undefined;
      return inner;
    }
    valid &&= token === 'pi' || /^\.?\d/.test(token);
    return token === 'pi' ? Math.PI : Number(token);
  }
  function power(): number {
    if (take('+')) return power();
    if (take('-')) return -power();
    let value = atom();
    if (take('factorial')) value = factorial(value);
    if (take('%')) value /= 100;
    return take('^') ? value ** power() : value;
  }
  function product(): number {
    let value = power();
    for (let sign = take('*', '/', 'mod'); sign; sign = take('*', '/', 'mod')) {
      const right = power();
      dividedByZero ||= sign !== '*' && right === 0;
      value = sign === '*' ? value * right : sign === '/' ? value / right : value % right;
    }
    return value;
  }
  function sum(): number {
    let value = product();
    for (let sign = take('+', '-'); sign; sign = take('+', '-')) {
      const start = at;
      const right = product();
      // As on a calculator, "80 plus 10 percent" is 88.
      const amount = at === start + 2 && tokens[at - 1] === '%' ? value * right : right;
      value = Number((sign === '+' ? value + amount : value - amount).toPrecision(15));
    }
    return value;
  }

  const value = sum();
  return valid && at === tokens.length ? { value, dividedByZero } : undefined;
}

/** Works out a spoken or typed sum. Undefined if the text is anything else. */
export function calculate(text: string): Fact | undefined {
  const spoken = withDigits(normalise(text)).replace(
    new RegExp(`\\bto the (${POWERS.join('|')})\\b`, 'g'),
    (_all, word) => `to the ${POWERS.indexOf(word) + 2}th`,
  );
  const question = withFractions(spoken).replace(TAIL, '');
  const asksPercent = /what (percent|%)/.test(question);
  const signs = REWRITES.reduce(
    (rewritten, [pattern, sign]) => rewritten.replace(pattern, sign),
    asksPercent ? question : question.replace(LEAD_IN, ''),
  )
    // "Negative 3 squared" means the square of -3.
    .replace(/(?<![\d)] ?)(-[\d.]+) \^/g, '($1) ^');
  const tokens = signs.match(/\d*\.?\d+|[a-z]+|\S/g) ?? [];
  if (tokens.length > MAX_TOKENS || tokens.filter((token) => token !== '-').length < 2) return undefined;
  const result = evaluate(tokens);
  if (!result) return undefined;
  if (result.dividedByZero) return { speech: "Nobody can divide by zero. I've tried, and it makes me dizzy." };
  if (Number.isNaN(result.value)) return { speech: 'That one has no answer among the real numbers.' };
  if (!Number.isFinite(result.value)) return { speech: 'That number is too big to fit in my head.' };
  return {
    speech: `That's ${sayNumber(result.value, 4)}${asksPercent ? ' percent' : ''}.`,
    headline: `${Number(result.value.toPrecision(12))}${asksPercent ? '%' : ''}`,
  };
}
