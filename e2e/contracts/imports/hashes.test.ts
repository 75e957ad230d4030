import { expect, test } from "vitest";
import { installForTest, useFoyer } from "../../support/foyer.ts";
import { HASH_VECTORS } from "../../support/hash-vectors.ts";
import { exportOf, importInto, ndjson } from "../../support/imports.ts";
import { PROTOCOLS } from "../../support/protocols.ts";

const foyer = useFoyer();

const PEOPLE = [
  "bcrypt_sha256$",
  "$bcrypt-sha256$v=2",
  "argon2$argon2i$m=",
  "pbkdf2_sha1$",
  "$pbkdf2-sha512$1212$",
  "scrypt:",
  "{pbkdf2}",
  "AQAAAAE",
  "$fbscrypt$",
  "$wp$2y$10$",
  "$P$",
  "$apr1$",
  "$6$",
  "{CRYPT}rq",
  "{SSHA}",
  "sha256$",
  "$digest-md5$",
].map((start, index) => ({
  email: `${index}@hashes.example`,
  ...HASH_VECTORS.find(({ hash }) => hash.startsWith(start)),
}));

const csvOf = (people) =>
  [
    "email,verified,password_hash",
    ...people.map(({ email, hash }) => `${email},yes,"${hash}"`),
  ].join("\n");

test("a hash of each family in one file signs its owner in, and is then replaced", async () => {
  const { stdout, stderr } = await importInto(foyer.installation, csvOf(PEOPLE));
  expect(stdout, stderr).toContain(`${PEOPLE.length} imported`);

  for (const { email, password, hash } of PEOPLE) {
    const signIn = (typed) => PROTOCOLS.entrecode.signIn(foyer, { email, password: typed });
    expect(await signIn(`x${password}`), hash).toEqual({ refusal: "wrong_password" });
    expect((await signIn(password)).token, hash).toBeTruthy();
    const stored = await foyer.db("accounts").where({ email }).first();
    expect(stored.password_hash).toMatch(/^\$argon2id\$/);
  }
});

test("Foyer's own export carries them on, but not one over the limit", async () => {
  const [from, to] = [await installForTest(), await installForTest()];
  await importInto(from, csvOf(PEOPLE));
  const [first, ...others] = await exportOf(from);
  const costly = { ...first, passwordHash: `foreign:$2b$15$${"A".repeat(53)}` };

  const { stderr } = await importInto(to, ndjson(costly, ...others));
  expect(stderr).toMatch(/^line 1 .*its passwordHash is not valid\n$/);
  expect((await exportOf(to)).map(({ passwordHash }) => passwordHash)).toEqual(
    PEOPLE.slice(1).map(({ hash }) => `foreign:${hash}`),
  );
});

test("a hash that Foyer knows and cannot verify is refused by name", async () => {
  const hash = "$y$j9T$Q4T8YYlPMnJFpcWf8246i/$CTw.4optUfiDUhVQUFspebIm.e9w/bYpQhVh0TIoKo5";
  const file = csvOf([{ email: "debian@hashes.example", hash }]);
  const { stderr } = await importInto(foyer.installation, file);
  expect(stderr).toContain("it is yescrypt, which Foyer cannot verify");
  expect(stderr).not.toContain(hash.slice(-20));
});
