import { pbkdf2Sync } from "node:crypto";
import { hashSync } from "@node-rs/argon2";
import fc from "fast-check";
import { expect, test } from "vitest";
import { HASH_VECTORS } from "../../../../e2e/support/hash-vectors.ts";
import { deriveCrypt } from "./foreign/derive-crypt.ts";
import { SCHEMES } from "./foreign/schemes.ts";
import { readForeignHash } from "./foreign-hash.ts";
import { matchesForeignHash as matches } from "./verify-foreign.ts";

const vectorOf = (start) => HASH_VECTORS.find(({ hash }) => hash.startsWith(start));

test.each(HASH_VECTORS)("$source: $hash", async ({ hash, password }) => {
  expect(await matches(hash, password)).toBe(true);
  expect(await matches(hash, `x${password.slice(1)}`)).toBe(false);
  expect(await matches(hash, "")).toBe(false);
});

test("every scheme has a vector", () => {
  const covered = new Set(HASH_VECTORS.map(({ hash }) => readForeignHash(hash).scheme));
  expect(covered).toEqual(new Set(SCHEMES.filter(({ read }) => read).map(({ name }) => name)));
});

test.each([
  ["$argon2id$v=19$m=256", "m=256,t=2,p=2", "p=2,m=256,t=2"],
  ["$argon2id$v=19$m=256", /\$(\w{11})\$(.*)/, "$$$1=$$$2="],
  ["$argon2id$v=19$m=256", /^/, "{argon2@SpringSecurity_v5_8}"],
  ["$argon2id$v=19$m=256", /^/, "{ARGON2}"],
  ["$argon2i$m=256", "$m", "$v=16$m"],
  ["$scrypt$ln=10", "ln=10,r=8,p=16", "p=16,r=8,ln=10"],
  ["{scrypt}", "{scrypt}", ""],
  ["{scrypt}", "{scrypt}", "$s0"],
  ["{pbkdf2@", /@[^}]+/, ""],
  ["{pbkdf2}", /\w{80}/, (hex) => Buffer.from(hex, "hex").toString("base64")],
  ["{SSHA}", "SSHA", "ssha"],
  ["$6$", /^/, "{crypt}"],
  ["$6$", /^/, "{SHA512-CRYPT}"],
  ["$5$saltstring", "$5$", "$5$rounds=5000$"],
  ["$5$rounds=1000$", "=1000", "=10"],
  ["pbkdf2:sha256:260000", ":260000", ""],
  // The spare bits of the salt's last character are set.
  ["{bcrypt}", "mwe.20", "mweA20"],
])("%s is the same hash with %s written as %s", async (start, part, replacement) => {
  const { hash, password } = vectorOf(start);
  const other = hash.replace(part, replacement);
  expect(other).not.toBe(hash);
  expect(await matches(other, password)).toBe(true);
});

test("either spelling of an accent is right, and for better-auth a wide letter too", async () => {
  const { hash, password } = vectorOf("pbkdf2:sha1");
  expect(await matches(hash, password.normalize("NFD"))).toBe(true);
  expect(await matches(vectorOf("0123456789abcdef").hash, "ｇrüße")).toBe(true);
});

// Made with PHP, from the password as WordPress's forms hand it on.
test.each([
  "$P$BI6R3Rw01imjYcW12XYaLOofW5XAR70",
  "$wp$2y$10$/9CUKy4R9eKMR0WMLb32ke1p/4ZFLZKj0to.YY31T9YPmL5qPGUoa",
])("WordPress trims, and adds backslashes: %s", async (hash) => {
  const password = `it's a "q" \\ b`;
  expect(await matches(hash, password)).toBe(true);
  expect(await matches(hash, ` ${password}\t`)).toBe(true);
  expect(await matches(hash, `\u00a0${password}`)).toBe(false);
  expect(await matches(hash, password.replace("'", ""))).toBe(false);
});

test("the whole of a long PBKDF2 key counts", async () => {
  const key = pbkdf2Sync("right", "salt", 1, 64, "sha1");
  const hashOf = () => `$pbkdf2-sha1$i=1$c2FsdA$${key.toString("base64")}`;
  expect(await matches(hashOf(), "right")).toBe(true);
  key[63] ^= 1;
  expect(await matches(hashOf(), "right")).toBe(false);
});

test("Argon2 may have a key of 12 bytes", async () => {
  expect(await matches(hashSync("right", { memoryCost: 8, outputLen: 12 }), "right")).toBe(true);
});

test.each([
  [`$6$rounds=1000000$salt$${"A".repeat(86)}`, 300],
  [`$5$salt$${"A".repeat(43)}`, 65_536],
  [`$P$I${"A".repeat(30)}`, 300],
])("%s is not computed for a password of %i bytes", async (hash, length) => {
  const [derivation] = readForeignHash(hash).hash.derivations;
  expect(deriveCrypt(derivation, Buffer.alloc(length, "x"))).toBeUndefined();
  expect(await matches(hash, "x".repeat(length))).toBe(false);
});

test("a changed hash is refused or checked, never throws, and takes no wrong password", async () => {
  const isQuick = ({ cost = 0, iterations = 0, rounds = 0, memory = 0, N = 0 }) =>
    cost < 7 && iterations + rounds <= 20_000 && memory + N <= 2048;
  const changed = fc
    .tuple(
      fc.constantFrom(...HASH_VECTORS.map(({ hash }) => hash)),
      fc.nat(130),
      fc.oneof(fc.nat(2), fc.nat(100)),
      fc.string({ unit: fc.constantFrom(..."$=,:{}019Aa./+-é\0"), maxLength: 2 }),
    )
    .map(([hash, at, cut, added]) => hash.slice(0, at) + added + hash.slice(at + cut));
  await fc.assert(
    fc.asyncProperty(changed, fc.string({ unit: "binary" }), async (hash, password) => {
      const read = readForeignHash(hash);
      if (!read.ok || read.hash.derivations.every(isQuick)) {
        expect(await matches(hash, password)).toBe(false);
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});
