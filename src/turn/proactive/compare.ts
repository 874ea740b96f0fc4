export function deepEqual(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  const keys = Object.keys(a);
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && deepEqual(Reflect.get(a, key), Reflect.get(b, key)))
  );
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);
const has = (list: unknown, item: unknown): boolean => listOf(list).some((member) => deepEqual(member, item));
const numbers = (test: (actual: number, wanted: number) => boolean) => (actual: unknown, wanted: unknown) =>
  typeof actual === 'number' && typeof wanted === 'number' && test(actual, wanted);

const containsAll = (actual: unknown, wanted: unknown): boolean => listOf(wanted).every((item) => has(actual, item));
const containsAny = (actual: unknown, wanted: unknown): boolean => listOf(wanted).some((item) => has(actual, item));
const containedIn = (actual: unknown, wanted: unknown): boolean => containsAll(wanted, actual);

/** Every operator of the context, history and settings rules. A lone value counts as a list of one. */
export const OPERATORS = {
  EXACT: deepEqual,
  NOT: (actual, wanted) => !deepEqual(actual, wanted),
  CONTAINS: containsAll,
  CONTAINS_ALL: containsAll,
  CONTAINS_ANY: containsAny,
  NOT_CONTAIN: (actual, wanted) => !containsAny(actual, wanted),
  CONTAINED_IN: containedIn,
  ONE_OF: containedIn,
  GREATER_THAN: numbers((actual, wanted) => actual > wanted),
  LESS_THAN: numbers((actual, wanted) => actual < wanted),
} satisfies Record<string, (actual: unknown, wanted: unknown) => boolean>;
