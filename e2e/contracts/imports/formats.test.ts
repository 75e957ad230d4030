import { pbkdf2Sync, randomBytes, randomUUID } from "node:crypto";
import { gzipSync } from "node:zlib";
import { hash, hashRaw } from "@node-rs/argon2";
import { Secret, TOTP } from "otpauth";
import { expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { claimsOf, holderOf } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import {
  BCRYPT,
  betterAuthHash,
  djangoHash,
  exportOf,
  FIREBASE,
  importInto,
  ndjson,
  saveIn,
  unpadded,
} from "../../support/imports.ts";
import { PROTOCOLS } from "../../support/protocols.ts";
import { adminBrowser } from "../../support/session.ts";
import { codeAt } from "../../support/totp.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer();
const OLD = "the old password";

async function imports(content, format, count, ...flags) {
  const result = await importInto(foyer.installation, content, ...flags);
  expect(result, result.stderr).toMatchObject({ code: 0 });
  expect(result.stdout).toMatch(new RegExp(`as ${format}\\.\\n(.*\\n)?${count} imported`));
  return result;
}

const signIn = (email, password, more) =>
  PROTOCOLS.entrecode.signIn(foyer, { email, password }, more);

const stored = async (email) =>
  (await exportOf(foyer.installation)).find((account) => account.email === email);

async function expectOldPassword(email, password, more) {
  expect(await signIn(email, `${password}!`)).toEqual({ refusal: "wrong_password" });
  const { token, refusal } = await signIn(email, password, more);
  expect(refusal).toBeUndefined();
  return holderOf(token);
}

test.each(Object.keys(PROTOCOLS))("%s takes a foreign hash, and replaces it", async (name) => {
  const person = { username: `old_${name}`, email: `${name}@old.example`, password: "hello" };
  await imports(
    `email,username,password_hash,email_verified\n${person.email},${person.username},${BCRYPT.hash},yes`,
    "csv",
    1,
  );
  const storedHash = async () =>
    (await foyer.db("accounts").where({ email: person.email }).first()).password_hash;
  expect(await storedHash()).toContain(BCRYPT.hash);

  expect((await PROTOCOLS[name].signIn(foyer, person)).token).toBeTruthy();
  expect(await storedHash()).toMatch(/^\$argon2id\$/);
  expect((await PROTOCOLS[name].signIn(foyer, person)).token).toBeTruthy();
});

test("Auth0: gzipped users, with the hashes in a second file", async () => {
  const user = {
    user_id: "auth0|5f7c",
    email: "one@auth0.example",
    email_verified: true,
    name: "Ada Lovelace",
    created_at: "2020-02-03T04:05:06.007Z",
    identities: [
      { provider: "auth0", user_id: "5f7c" },
      { provider: "google-oauth2", user_id: "1001" },
    ],
  };
  const blocked = { user_id: "auth0|5f7d", email: "two@auth0.example", blocked: true };
  const hashes = ndjson({ _id: { $oid: "5f7c" }, email: user.email, passwordHash: BCRYPT.hash });
  const passwords = saveIn(foyer.installation, hashes);
  await imports(gzipSync(ndjson(user, blocked)), "auth0", 2, "--passwords", passwords);

  const { id } = await expectOldPassword(user.email, BCRYPT.password);
  expect(claimsOf((await signInWith(foyer, { sub: "1001" })).sent.token).sub).toBe(id);
  expect(await stored(user.email)).toMatchObject({ name: user.name, created: user.created_at });
  expect(await stored(blocked.email)).toMatchObject({ state: "blocked" });

  const query = encodeURIComponent(user.user_id);
  const listed = await (await newAdmin(foyer)).get(`/account?importedID=${query}`);
  expect(listed.json._embedded["ec:account"]).toMatchObject([
    { accountID: id, importedID: user.user_id },
  ]);
  const browser = await adminBrowser(foyer);
  expect((await browser.get(`/admin/accounts?q=${query}`)).text).toContain(user.email);
});

test("Auth0: its import format, with PBKDF2, Argon2 and TOTP", async () => {
  const salt = randomBytes(16);
  const key = pbkdf2Sync(OLD, salt, 1000, 64, "sha512");
  const secret = new Secret().base32;
  const users = [
    ["pbkdf2", `$pbkdf2-sha512$i=1000,l=64$${unpadded(salt)}$${unpadded(key)}`],
    ["argon2", await hash(OLD, { algorithm: 1, memoryCost: 4096, timeCost: 1, parallelism: 2 })],
  ].map(([algorithm, value]) => ({
    email: `${algorithm}@auth0.example`,
    custom_password_hash: { algorithm, hash: { value } },
    mfa_factors: [{ totp: { secret } }],
  }));
  await imports(JSON.stringify(users), "auth0", 2);

  for (const { email } of users) {
    expect((await signIn(email, OLD)).token).toBeUndefined();
    await expectOldPassword(email, OLD, { totpCode: codeAt(secret, foyer.clock.now()) });
  }
});

function keycloakUser(name, salt, key, credentialData, more = {}) {
  const secretData = { value: key.toString("base64"), salt: salt.toString("base64") };
  const password = {
    type: "password",
    secretData: JSON.stringify(secretData),
    credentialData: JSON.stringify(credentialData),
  };
  return {
    id: randomUUID(),
    username: `${name}@keycloak.example`,
    createdTimestamp: 1_600_000_000_000,
    enabled: true,
    ...more,
    credentials: [password, ...(more.credentials ?? [])],
  };
}

test("Keycloak: a realm with every kind of hash, whose UUIDs stay", async () => {
  const salt = randomBytes(16);
  const digests = { pbkdf2: "sha1", "pbkdf2-sha256": "sha256", "pbkdf2-sha512": "sha512" };
  const users = Object.entries(digests).map(([algorithm, digest]) =>
    keycloakUser(algorithm, salt, pbkdf2Sync(OLD, salt, 900, 64, digest), {
      algorithm,
      hashIterations: 900,
    }),
  );
  const key = await hashRaw(OLD, { salt, memoryCost: 7168, timeCost: 5, parallelism: 1 });
  const additionalParameters = { type: ["id"], version: ["1.3"], memory: ["7168"] };
  const argon2 = { algorithm: "argon2", hashIterations: 5, additionalParameters };
  const details = {
    firstName: "Grace",
    lastName: "Hopper",
    groups: ["/staff"],
    federatedIdentities: [{ identityProvider: "facebook", userId: "2002" }],
  };
  users.push(keycloakUser("argon2", salt, key, argon2, details));
  const robot = { username: "service-account-x", serviceAccountClientId: "x" };
  const realm = { realm: "old", roles: { realm: [] }, users: [robot, ...users], clients: [{}] };
  await imports(JSON.stringify(realm, null, 2), "keycloak", 4);

  for (const { id, username } of users) {
    expect((await expectOldPassword(username, OLD)).id).toBe(id);
  }
  expect(await stored("argon2@keycloak.example")).toMatchObject({
    name: "Grace Hopper",
    created: "2020-09-13T12:26:40.000Z",
    groups: [{ name: "staff" }],
    identities: [{ provider: "facebook", subject: "2002" }],
  });
});

test("Keycloak: an authenticator keeps its digits, period and digest", async () => {
  const [salt, value] = [randomBytes(16), "rawBytesOfTheSecret1"];
  const otp = {
    type: "otp",
    secretData: JSON.stringify({ value }),
    credentialData: JSON.stringify({ digits: 8, period: 60, algorithm: "HmacSHA256" }),
  };
  const key = pbkdf2Sync(OLD, salt, 900, 32, "sha256");
  const cost = { algorithm: "pbkdf2-sha256", hashIterations: 900 };
  const user = keycloakUser("otp", salt, key, cost, { credentials: [otp] });
  await imports(JSON.stringify({ users: [user] }), "keycloak", 1);

  const app = new TOTP({
    secret: Secret.fromUTF8(value),
    digits: 8,
    period: 60,
    algorithm: "SHA256",
  });
  await expectOldPassword(user.username, OLD, {
    totpCode: app.generate({ timestamp: foyer.clock.now() }),
  });
});

test("Firebase: the vector of firebase/scrypt, as JSON and as CSV", async () => {
  const { flags } = FIREBASE;
  const { salt, passwordHash } = FIREBASE.user;
  const json = JSON.stringify({
    users: [{ localId: "a1", email: "json@firebase.example", passwordHash, salt }],
  });
  const cells = ["a2", "csv@firebase.example", "true", passwordHash, salt, "Ada", "", "3003"];
  const csv = [...cells, ...Array(15).fill(""), "1486324027000", "", "", "false"].join(",");

  expect(await importInto(foyer.installation, json)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--firebase-signer-key"),
  });
  await imports(json, "firebase", 1, ...flags);
  await imports(csv, "firebase", 1, ...flags);
  await expectOldPassword("json@firebase.example", "user1password");
  await expectOldPassword("csv@firebase.example", "user1password");
  expect(await stored("csv@firebase.example")).toMatchObject({
    importedID: "a2",
    created: "2017-02-05T19:47:07.000Z",
    identities: [{ provider: "google", subject: "3003" }],
  });
});

test("Supabase: a ban blocks while it lasts, and the deleted stay out", async () => {
  const id = randomUUID();
  const csv = [
    "id,email,encrypted_password,email_confirmed_at,banned_until,deleted_at,created_at",
    `${id},one@supabase.example,${BCRYPT.hash},2023-01-02 03:04:05.123456+00,2020-01-01 00:00:00+00,,2023-01-01 00:00:00+02`,
    `${randomUUID()},banned@supabase.example,,,2999-01-01 00:00:00+00,,`,
    `${randomUUID()},gone@supabase.example,,,,2024-01-01 00:00:00+00,`,
  ];
  await imports(csv.join("\n"), "supabase", 2);

  expect((await expectOldPassword("one@supabase.example", BCRYPT.password)).id).toBe(id);
  expect(await stored("one@supabase.example")).toMatchObject({
    created: "2022-12-31T22:00:00.000Z",
    emailVerified: expect.any(String),
    mailboxProved: null,
  });
  expect(await stored("banned@supabase.example")).toMatchObject({ state: "blocked" });
  expect(await stored("gone@supabase.example")).toBeUndefined();
});

test("Django: a hash is of the password as typed, and a superuser is no admin", async () => {
  const typed = "cafe\u0301 au lait";
  const user = (pk, password) => ({
    model: "auth.user",
    pk,
    fields: {
      username: `django${pk}`,
      email: `${pk}@django.example`,
      password,
      is_superuser: true,
    },
  });
  await imports(JSON.stringify([user(1, djangoHash(typed)), user(2, "!none")]), "django", 2);

  await expectOldPassword("1@django.example", typed);
  await expectOldPassword("1@django.example", typed.normalize("NFC"));
  expect(await stored("2@django.example")).toMatchObject({ passwordHash: null, permissions: [] });
});

test("better-auth: the rows of one user become one account", async () => {
  const csv = [
    "id,name,email,emailVerified,providerId,accountId,password",
    "u1,Ada,one@better.example,1,google,4004,",
    "u2,Bob,two@better.example,0,facebook,5005,",
    `u1,Ada,one@better.example,1,credential,u1,${betterAuthHash("ﬁve ﬁne ﬁsh")}`,
  ];
  await imports(csv.join("\n"), "better-auth", 2);

  const { id } = await expectOldPassword("one@better.example", "ﬁve ﬁne ﬁsh");
  expect(claimsOf((await signInWith(foyer, { sub: "4004" })).sent.token).sub).toBe(id);
});
