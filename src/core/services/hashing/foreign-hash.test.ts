import { expect, test } from "vitest";
import { HASH_VECTORS } from "../../../../e2e/support/hash-vectors.ts";
import { clearPasswordIn, containsHash, looksLikeHash, readForeignHash } from "./foreign-hash.ts";

const A = (length) => "A".repeat(length);
const hex = (length) => "ab".repeat(length / 2);
const SALT_AND_KEY = `${A(22)}$${A(43)}`;

function aspNet(digest, iterations, saltLength, rest) {
  const bytes = Buffer.alloc(13 + rest, 1);
  for (const [index, number] of [digest, iterations, saltLength].entries()) {
    bytes.writeUInt32BE(number, 1 + index * 4);
  }
  return bytes.toString("base64");
}

test.each([
  [(n) => `$2b$${n}$${A(53)}`, 14],
  [(n) => `$wp$2y$${n}$${A(53)}`, 14],
  [(n) => `bcrypt_sha256$$2b$${n}$${A(53)}`, 14],
  [(n) => `$bcrypt-sha256$v=2,t=2b,r=${n}$${A(22)}$${A(31)}`, 14],
  [(n) => `$argon2id$v=19$m=${n},t=1,p=1$${SALT_AND_KEY}`, 262_144],
  [(n) => `$argon2id$v=19$t=${n},m=262144,p=1$${SALT_AND_KEY}`, 8],
  [(n) => `$argon2id$v=19$m=65536,t=1,p=${n}$${SALT_AND_KEY}`, 16],
  [(n) => `$pbkdf2-sha1$i=${n}$${A(400)}$${A(171)}`, 3_000_000],
  [(n) => `$pbkdf2-sha512$${n}$${A(22)}$${A(683)}`, 750_000],
  [(n) => `pbkdf2_sha256$${n}$salt$${A(43)}=`, 3_000_000],
  [(n) => `pbkdf2:sha256:${n}$salt$${hex(64)}`, 3_000_000],
  [(n) => aspNet(2, n, 16, 48), 3_000_000],
  [(n) => `$scrypt$ln=${n},r=8,p=1$${SALT_AND_KEY}`, 17],
  [(n) => `$scrypt$ln=1,r=1,p=${n}$${SALT_AND_KEY}`, 4096],
  [(n) => `scrypt$16384$salt$8$${n}$${A(86)}==`, 16],
  [(n) => `scrypt:32768:${n}:1$salt$${hex(128)}`, 32],
  [(n) => `$${n.toString(16)}0801$${SALT_AND_KEY}`, 17],
  [(n) => `$firebase-scrypt$ln=${n},r=8$${SALT_AND_KEY}$${A(43)}`, 17],
  [(n) => `$fbscrypt$v=1,n=14,r=8,p=${n},ss=Bw==,sk=${A(43)}$${SALT_AND_KEY}`, 16],
  [(n) => `$6$rounds=${n}$salt$${A(86)}`, 1_000_000],
  [(n) => `$sha1$${n}$salt$${A(28)}`, 500_000],
  [(n) => `$P$${String.fromCharCode(53 + n)}${A(30)}`, 20],
])("limit %#", (hashAt, limit) => {
  expect(readForeignHash(hashAt(limit)).ok).toBe(true);
  expect(readForeignHash(hashAt(limit + 1)).cause).toContain("over the limit");
  expect(looksLikeHash(hashAt(limit + 1))).toBe(true);
});

test.each([
  [`$2b$10$${A(52)}`, "begins like bcrypt, but is damaged"],
  [`$2b$03$${A(53)}`, "damaged"],
  [`$2b$10$${A(53)}\n`, "damaged"],
  ["{bcrypt}", "damaged"],
  [`$argon2id$v=19$m=64,t=1$${SALT_AND_KEY}`, "damaged"],
  [`$argon2id$v=19$m=64,t=1,p=1,t=2$${SALT_AND_KEY}`, "damaged"],
  [`$argon2id$v=19$m=8,t=1,p=2$${SALT_AND_KEY}`, "damaged"],
  [`$argon2id$v=19$m=64,t=1,p=1$${A(22)}$${A(15)}`, "its key has 11 bytes"],
  [`$argon2id$v=19$m=64,t=1,p=1$c2FsdA$${A(43)}`, "salt has 4 bytes"],
  [`$argon2id$v=19$m=64,t=1,p=1,keyid=AAAA$${SALT_AND_KEY}`, "Argon2 with a secret key"],
  [`$pbkdf2-sha256$i=0$${SALT_AND_KEY}`, "damaged"],
  [`$pbkdf2-sha256$i=1,l=64$${SALT_AND_KEY}`, "damaged"],
  [`$pbkdf2-sha256$1000$${A(22)}`, "damaged"],
  [`$pbkdf2-sha256$1000$${A(22)}$=`, "its key has 0 bytes"],
  [`$pbkdf2-md4$i=1000$${SALT_AND_KEY}`, "PBKDF2 with a digest other than"],
  [`pbkdf2_sha256$1000$sa\0lt$${A(43)}=`, "damaged"],
  [`pbkdf2:sha256:1000$salt$${hex(40)}`, "damaged"],
  [`{pbkdf2}${hex(78)}`, "damaged"],
  [aspNet(1, 1000, 16, 16), "damaged"],
  [aspNet(1, 1000, 16, 17), "its key has 1 bytes"],
  [aspNet(1, 1000, 2 ** 32 - 1, 48), "damaged"],
  [aspNet(3, 1000, 16, 48), "damaged"],
  [`${A(43)}=`, "begins like ASP.NET Identity 2"],
  [`scrypt:1000:8:1$salt$${hex(128)}`, "damaged"],
  [`$scrypt$ln=16,r=1,p=1$${SALT_AND_KEY}`, "damaged"],
  [`$scrypt$ln=4,r=8,p=0$${SALT_AND_KEY}`, "damaged"],
  [`$scrypt$ln=9999,r=8,p=1$${SALT_AND_KEY}`, "over the limit"],
  [`$fbscrypt$v=1,n=14,r=8,p=1,sk=${A(86)}$${SALT_AND_KEY}`, "does not fit the signer key"],
  [`$fbscrypt$v=1,n=14,r=8,p=1,sk==$${A(22)}$=`, "its key has 0 bytes"],
  ["$6$salt$", "damaged"],
  [`$5$salt$${A(86)}`, "damaged"],
  [`$P$B${A(29)}`, "damaged"],
  ["sha1$salt$", "damaged"],
  [`sha1$salt$${hex(32)}`, "damaged"],
  [`{SSHA}${A(24)}`, "damaged"],
  [`{SHA}${A(32)}`, "damaged"],
  [`$digest-sha256$$$${A(22)}`, "damaged"],
  [`$hmac-md4$$${A(22)}`, "damaged"],
  [`$y$j9T$${SALT_AND_KEY}`, "it is yescrypt, which Foyer cannot verify"],
  [`{CRYPT}$y$j9T$${SALT_AND_KEY}`, "it is yescrypt"],
  [`{MD4}${hex(32)}`, "it is MD4"],
  [`$balloon$v=1$s=1024$${SALT_AND_KEY}`, "of a kind that Foyer cannot verify"],
  [hex(32), "a bare digest"],
  [`${hex(64)}:salt`, "a bare digest"],
])("%j is refused, and is no password: %s", (text, cause) => {
  expect(readForeignHash(text).cause).toContain(cause);
  expect(looksLikeHash(text)).toBe(true);
});

test("every hash is noticed, inside other text too", () => {
  const missed = HASH_VECTORS.filter(
    ({ hash }) => !looksLikeHash(hash) || !containsHash(JSON.stringify(`Ada ${hash};`)),
  );
  expect(missed).toEqual([]);
});

test.each([
  "",
  "$ecret$1",
  "$faced$1",
  "pa$$word",
  "Pa$5$word",
  "{secret}",
  "rqXexS6ZhobKA",
  "argon2",
  "AQAAAAA",
  "ACorrectHorseBatteryStapleAndThenSomeMoreWords",
  "A$AP Rocky",
  "Ke$ha {Sharon}",
  "ada@example.com",
  "3f2504e0-4f89-41d3-9a0c-0305e82c3301",
  "auth0|5f7c8ec7c33c6c004bbafe82",
  "user_2JptGt3wR0FIAjHeiCVqEGLjQ2y",
])("%j is no hash", (text) => {
  expect([readForeignHash(text).ok, looksLikeHash(text), containsHash(text)]).not.toContain(true);
  expect(clearPasswordIn(text)).toBeUndefined();
});

test("an ID in hex is not kept out of messages", () => {
  expect([hex(32), hex(64), `${hex(32)}:${hex(32)}`].filter(containsHash)).toEqual([]);
});

test.each(["{noop}", "{PLAIN}", "{CLEARTEXT}", "plain$$", "$plaintext$"])(
  "%s marks a password in clear, which no refusal quotes",
  (mark) => {
    const text = `${mark} open $& {noop}sesame`;
    expect(clearPasswordIn(text)).toBe(" open $& {noop}sesame");
    expect(clearPasswordIn(mark)).toBeUndefined();
    expect(readForeignHash(text).cause).toBe("it is a plain password");
    expect([looksLikeHash(text), containsHash(text)]).toEqual([true, true]);
  },
);

// A pattern that backtracks would never finish these.
test("a megabyte of anything is no hash", () => {
  const starts = ["", ...HASH_VECTORS.map(({ hash }) => hash.slice(0, 24))];
  for (const filler of ["a", "A", "1", "$", "{", ":", "pbkdf2", "md5$", "$1", `${hex(32)}:`]) {
    const rest = filler.repeat(2 ** 20 / filler.length);
    containsHash(rest);
    for (const text of starts.map((start) => start + rest)) {
      expect(readForeignHash(text).ok).toBe(false);
      looksLikeHash(text);
      clearPasswordIn(text);
    }
  }
});
