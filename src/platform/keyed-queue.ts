/** Runs the work of one key in the order of arrival, and that of different keys side by side. */
export interface KeyedQueue<Key> {
  run<Result>(key: Key, work: () => Promise<Result>): Promise<Result>;
  /** How many keys have work that runs or waits. */
  busyKeys(): number;
}

export function createKeyedQueue<Key>(): KeyedQueue<Key> {
  const lastOf = new Map<Key, Promise<unknown>>();
  return {
    async run<Result>(key: Key, work: () => Promise<Result>): Promise<Result> {
      const result = (lastOf.get(key) ?? Promise.resolve()).then(work, work);
      lastOf.set(key, result);
      try {
        return await result;
      } finally {
        if (lastOf.get(key) === result) {
          lastOf.delete(key);
        }
      }
    },
    busyKeys: () => lastOf.size,
  };
}
