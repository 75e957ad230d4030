// What every contender is given alike.

export const PASSWORD = "seven lanterns at the gate";
export const SECRET = "the-secret-of-a-benchmark-and-of-nothing-else";

/** Argon2id, at Foyer's default cost. */
export const ARGON2 = { memoryCost: 19456, timeCost: 2, parallelism: 1 };

export function emailOf(number: number): string {
  return `user${number}@example.com`;
}

/** The session that account number n has, before any login, is this with n behind it. */
export const SESSION_PREFIX = "a-session-of-the-benchmark-";

/** The OpenID client. Its own server asks for tokens, for itself too, and introspects them. */
export const APP = {
  clientID: "wiki",
  secret: "the-secret-of-the-wiki-in-a-benchmark",
  redirectURI: "https://wiki.example/callback",
  api: "https://api.example/orders",
  apiScope: "orders:read",
};

export const ACCOUNTS = 10_000;
export const SMALL = 100_000;
export const LARGE = 1_000_000;

/** For a table with both sizes on both databases. */
export const SIZES_HEADER: string[] = [
  "",
  ...["PostgreSQL", "SQLite"].flatMap((database) =>
    [SMALL, LARGE].map((size) => `${database}, ${size.toLocaleString("en")}`),
  ),
];
