import type { Database, Queries } from "./database.ts";

// Rules read what they need one piece at a time. On a handle from `forOneRequest`, each piece is read
// once, and an earlier statement may have brought it along. The handle ends with its request.

type Key = string | number | null | undefined | readonly number[];

interface Scope {
  pool: Database;
  /** By lookup, and then by its keys. */
  answers: Map<unknown, Map<string, () => unknown>>;
}

const SCOPE = Symbol("what this request has read");

export interface Lookup<Keys extends Key[], Value> {
  (db: Queries, ...keys: Keys): Promise<Value>;
  /** Gives the request the answer for these keys. `answer` runs only if a rule asks. */
  prime(db: Queries, keys: Keys, answer: () => Value): void;
  isKnown(db: Queries, ...keys: Keys): boolean;
}

/** On the pool and in a transaction, this is just `read`. */
export function lookup<Keys extends Key[], Value>(
  read: (db: Queries, ...keys: Keys) => Promise<Value>,
): Lookup<Keys, Value> {
  function answersIn(db: Queries): Map<string, () => unknown> | undefined {
    const all = scopeOf(db)?.answers;
    return all && (all.get(read) ?? all.set(read, new Map()).get(read));
  }

  function find(db: Queries, ...keys: Keys): Promise<Value> {
    const answers = answersIn(db);
    const known = answers?.get(nameOf(keys));
    const answer = known ? Promise.resolve(known() as Value) : read(db, ...keys);
    answers?.set(nameOf(keys), () => answer);
    return answer;
  }

  return Object.assign(find, {
    prime(db: Queries, keys: Keys, answer: () => Value): void {
      answersIn(db)?.set(nameOf(keys), answer);
    },
    isKnown: (db: Queries, ...keys: Keys) => answersIn(db)?.has(nameOf(keys)) ?? false,
  });
}

function nameOf(keys: Key[]): string {
  return keys.length === 1 ? String(keys[0]) : JSON.stringify(keys);
}

/** Only for a request that does not read what it has written. Its transactions read afresh. */
export function forOneRequest(db: Database): Database {
  const scope: Scope = { pool: scopeOf(db)?.pool ?? db, answers: new Map() };
  return new Proxy(scope.pool, {
    get: (pool, name) => (name === SCOPE ? scope : Reflect.get(pool, name)),
  });
}

export function poolOf(db: Queries): Queries {
  return scopeOf(db)?.pool ?? db;
}

function scopeOf(db: Queries): Scope | undefined {
  return (db as { [SCOPE]?: Scope })[SCOPE];
}
