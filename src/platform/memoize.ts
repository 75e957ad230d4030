/** Keys can come from requests, so there is a limit to their number and length. */
const MAX_KEYS = 1000;
const MAX_KEY_LENGTH = 200;

/** For a pure function that would else run for every request. */
export function memoize<Value>(compute: (key: string) => Value): (key: string) => Value {
  const values = new Map<string, Value>();
  return (key) => {
    const known = values.get(key);
    if (known !== undefined) {
      return known;
    }
    const value = compute(key);
    if (values.size >= MAX_KEYS) {
      values.clear();
    }
    if (key.length <= MAX_KEY_LENGTH) {
      // A copy, as a slice of a request would keep all of that alive.
      values.set(structuredClone(key), value);
    }
    return value;
  };
}
