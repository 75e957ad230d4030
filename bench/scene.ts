// What every contender is given alike.

export const PASSWORD = "seven lanterns at the gate";
export const SECRET = "the-secret-of-a-benchmark-and-of-nothing-else";

/** Argon2id, at Foyer's default cost. */
export const ARGON2 = { memoryCost: 19456, timeCost: 2, parallelism: 1 };

export function emailOf(number: number): string {
  return `user${number}@example.com`;
}
