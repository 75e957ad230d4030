import { createHash, createHmac, pbkdf2Sync, randomUUID, scryptSync } from "node:crypto";
import { join } from "node:path";
import { Secret, TOTP } from "otpauth";
import { describe, expect, test } from "vitest";
import { useFoyer } from "../support/foyer.ts";
import { importHere, signsIn } from "../support/import-here.ts";
import { BCRYPT, djangoHash, FIREBASE, ndjson, saveIn } from "../support/imports.ts";
import { codeAt } from "../support/totp.ts";

const foyer = useFoyer();
const OLD = "the old password";
const SECRET = new Secret().base32;

const digest = (name, text, encoding = "hex") => createHash(name).update(text).digest(encoding);
const line = (pattern) => expect.stringMatching(pattern);
const withCode = (name, password) =>
  signsIn(foyer, name, password, codeAt(SECRET, foyer.clock.now()));

describe("Auth0", () => {
  test("its CSV loses the apostrophes, and keeps its identities", async () => {
    const { format, accounts, report } = await importHere(
      foyer,
      [
        "user_id,email,name,identities[0].provider,identities[1].provider,identities[1].user_id,multifactor[0]",
        `"'auth0|1","'one@auth0.example","''t Hooft","'auth0","'github","'17",`,
        `"'google-oauth2|18",,"'O'Neill","'google-oauth2",,,"'guardian"`,
      ].join("\n"),
    );
    expect(format).toBe("auth0");
    expect(accounts).toMatchObject([
      { email: "one@auth0.example", name: "'t Hooft", identities: [{ subject: "17" }] },
      { importedID: "google-oauth2|18", name: "O'Neill", identities: [{ provider: "google" }] },
    ]);
    expect(report).toEqual([line(/18: its second factor is left behind/)]);
  });

  const hex = (value) => ({ value, encoding: "hex" });
  test.each([
    ["md5", { hash: hex(digest("md5", `salt${OLD}`)), salt: { value: "salt" } }],
    [
      "sha512",
      {
        hash: { value: digest("sha512", `${OLD}AB`, "base64"), encoding: "base64" },
        salt: { ...hex("4142"), position: "suffix" },
      },
    ],
    [
      "hmac",
      {
        hash: {
          ...hex(createHmac("sha1", "AB").update(OLD).digest("hex")),
          digest: "sha1",
          key: hex("4142"),
        },
      },
    ],
    [
      "scrypt",
      {
        hash: hex(scryptSync(OLD, "abc123", 32, { N: 4096 }).toString("hex")),
        salt: { value: "abc123" },
        cost: 4096,
      },
    ],
    ["ldap", { hash: { value: `{SHA}${digest("sha1", OLD, "base64")}` } }],
  ])("a custom hash with %s signs in", async (algorithm, parts) => {
    const email = `${algorithm}@auth0.example`;
    await importHere(foyer, [{ email, custom_password_hash: { algorithm, ...parts } }]);
    expect(await signsIn(foyer, email, `${OLD}!`)).toBe("wrong_password");
    expect(await signsIn(foyer, email, OLD)).toBe(true);
  });

  test("a hash that would match no password is refused by its name", async () => {
    const custom = { algorithm: "bcrypt", hash: { value: BCRYPT.hash }, salt: { value: "x" } };
    const user = { email: "salted@auth0.example", custom_password_hash: custom };
    expect((await importHere(foyer, [user])).report).toEqual([line(/refused.*bcrypt-salted/)]);
  });
});

describe("Keycloak", () => {
  const realm = (...users) => ({
    realm: "shop",
    users: users.map((one) => ({ enabled: true, ...one })),
  });

  test("credentials from before version 8, and a password in clear", async () => {
    const [salt, raw] = [Buffer.from("sixteen bytes ok"), "twenty bytes of seed"];
    const password = {
      type: "password",
      hashedSaltedValue: pbkdf2Sync(OLD, salt, 1, 64, "sha1").toString("base64"),
      salt: salt.toString("base64"),
      hashIterations: 1,
    };
    const totp = { type: "totp", hashedSaltedValue: raw, algorithm: "HmacSHA1", digits: 6 };
    const { report } = await importHere(
      foyer,
      realm(
        { username: "kc-old", totp: true, credentials: [password, totp] },
        {
          username: "kc-clear",
          credentials: [{ type: "password", value: " a b ", temporary: true }],
        },
      ),
    );
    const code = new TOTP({ secret: Secret.fromUTF8(raw) }).generate({
      timestamp: foyer.clock.now(),
    });
    expect(await signsIn(foyer, "kc-old", OLD)).toBe("totp_required");
    expect(await signsIn(foyer, "kc-old", OLD, code)).toBe(true);
    expect(await signsIn(foyer, "kc-clear", " a b ")).toBe(true);
    expect(report).toEqual(["kc-clear: its required password change is left behind"]);
  });

  test("what cannot come along is named", async () => {
    const hotp = { type: "otp", secretData: '{"value":"x"}', credentialData: '{"subType":"hotp"}' };
    const { accounts, report } = await importHere(
      foyer,
      realm(
        { username: "kc-hotp", credentials: [hotp] },
        { username: "kc-off", enabled: undefined, credentials: [{ type: "password" }] },
        { username: "kc-flag", totp: true },
        { username: "kc-env", credentials: [{ type: "password", value: `\${ADMIN_PASSWORD}` }] },
        { username: "kc-local", email: "root@localhost", emailVerified: true },
      ),
    );
    expect(accounts).toMatchObject(Array(5).fill({ passwordHash: null, totp: null, email: null }));
    expect(report).toEqual([
      line(/^kc-hotp: its second factor is left behind.*HOTP/),
      line(/^kc-off: it does not say that it is enabled/),
      line(/^kc-off: its password is left behind/),
      line(/^kc-flag: its second factor is left behind/),
      line(/^kc-env: its password is left behind: it is a placeholder/),
      line(/"root@localhost" is not an email address, so it signs in by its username/),
    ]);
  });
});

describe("Django", () => {
  const record = (model, pk, fields) => ({ model, pk, fields });
  const user = (name, more) => ({
    username: name,
    email: `${name}@django.example`,
    password: djangoHash(OLD),
    last_login: null,
    ...more,
  });

  test("only users are people, whatever else has a password", async () => {
    const { accounts, report } = await importHere(foyer, [
      record("shop.historicaluser", 1, user("gone", { history_type: "-" })),
      record("shop.customer", 1, user("stays", { state: "Ohio", hash: "a1b2", blocked: [2] })),
      record("shop.customer", 2, user("soft", { deleted: "2024-01-01T00:00:00Z" })),
      record("shop.mailserver", 3, { username: "postmaster", password: "secret" }),
      record("shop.passwordhistory", 4, { user: 1, password: djangoHash("earlier") }),
    ]);
    expect(accounts).toMatchObject([{ username: "stays", importedID: "1" }]);
    expect(report).toEqual([]);
    expect(await signsIn(foyer, "stays", OLD)).toBe(true);
  });

  test.each([
    ["numbers", 11, (pk) => pk, 7],
    ["natural keys", 12, (_, name) => [name], ["Editors"]],
  ])("a whole dump with %s brings devices, identities and groups", async (_, pk, keyOf, group) => {
    const name = `whole${pk}`;
    const owner = { user: keyOf(pk, name) };
    const key = Secret.fromBase32(SECRET).hex;
    const { accounts, report } = await importHere(foyer, [
      record("otp_totp.totpdevice", 1, { ...owner, key: "00".repeat(20), confirmed: false }),
      record("auth.user", pk, user(name, { groups: [group] })),
      record("auth.group", 7, { name: "Editors" }),
      record("otp_totp.totpdevice", 2, { ...owner, key, confirmed: true, step: 30, digits: 6 }),
      record("otp_yubikey.yubikeydevice", 1, { ...owner, confirmed: true }),
      record("socialaccount.socialaccount", 1, { ...owner, provider: "github", uid: `${pk}` }),
      record("account.emailaddress", 1, {
        ...owner,
        email: `${name}@django.example`,
        verified: true,
      }),
    ]);
    expect(accounts).toMatchObject([
      {
        groups: [{ name: "Editors" }],
        identities: [{ provider: "github" }],
        emailVerified: line(/T/),
      },
    ]);
    expect(report).toEqual([line(/second factor is left behind \(otp_yubikey/)]);
    expect(await signsIn(foyer, name, OLD)).toBe("totp_required");
    expect(await withCode(name, OLD)).toBe(true);
  });

  test("a dump in YAML is read too", async () => {
    const yaml =
      "- model: auth.user\n  pk: 31\n  fields:\n    username: '007'\n    is_active: false";
    expect((await importHere(foyer, yaml)).accounts).toMatchObject([
      { username: "007", importedID: "31", state: "blocked" },
    ]);
  });
});

test("Supabase: a verified factor comes along, and any other is named", async () => {
  const user = (name, ...mfa_factors) => ({
    id: randomUUID(),
    email: `${name}@supabase.example`,
    encrypted_password: BCRYPT.hash,
    mfa_factors,
  });
  const totp = (status, secret) => ({ factor_type: "totp", status, secret });
  const { accounts, report } = await importHere(foyer, [
    user("kept", totp("unverified", new Secret().base32), totp("verified", SECRET)),
    user("begun", totp("unverified", SECRET)),
    user("sealed", totp("verified", '{"alg":"aes-gcm-hkdf"}')),
    user("phone", { factor_type: "phone", status: "verified" }),
    { ...user("sms"), phone_confirmed_at: "2024-01-01", is_sso_user: true },
  ]);
  expect(accounts.map((one) => one.totp?.secret)).toEqual([SECRET, ...Array(4)]);
  expect(report).toEqual([
    line(/^sealed.*second factor.*encrypted/),
    line(/^phone.*second factor.*"phone"/),
    line(/^sms.*by phone/),
    line(/^sms.*another provider/),
  ]);
  expect(await withCode("kept@supabase.example", BCRYPT.password)).toBe(true);
});

test("Firebase: a phone, a second factor and a missing hash are named", async () => {
  const users = [
    { localId: "f1", email: "a@firebase.example", phoneNumber: "+15550100", mfaInfo: [{ a: 1 }] },
    { localId: "f2", email: "b@firebase.example", providerUserInfo: [{ providerId: "password" }] },
    { localId: "f3", email: "c@firebase.example", mfaInfo: [] },
  ];
  expect((await importHere(foyer, { users })).report).toEqual([
    line(/^a@.*by phone/),
    line(/^a@.*second factor/),
    line(/^b@.*lacks its hash/),
  ]);
});

describe("Clerk", () => {
  const HEADER =
    "id,primary_email_address,verified_email_addresses,totp_secret,password_digest,password_hasher";
  const [signerKey, separator] = FIREBASE.flags.map((flag) => flag.replace(/^[^=]+=/, ""));
  const { passwordHash, salt } = FIREBASE.user;
  const key = (name, encoding) => pbkdf2Sync(OLD, "salt", 9, 32, name).toString(encoding);

  test.each([
    ["bcrypt", BCRYPT.hash, BCRYPT.password],
    ["md5", digest("md5", OLD), OLD],
    ["sha256", digest("sha256", OLD), OLD],
    ["pbkdf2_sha256", `pbkdf2_sha256$9$${btoa("salt")}$${key("sha256", "base64")}`, OLD],
    ["pbkdf2_sha256_django", djangoHash(OLD), OLD],
    ["pbkdf2_sha1", `pbkdf2_sha1$9$salt$${key("sha1", "hex")}`, OLD],
    [
      "scrypt_firebase",
      [passwordHash, salt, signerKey, separator, 8, 14].join("$"),
      FIREBASE.password,
    ],
  ])("the hasher %s signs in, with its second factor", async (hasher, hash, password) => {
    const email = `${hasher}@clerk.example`;
    const row = `user_${hasher},${email},${email},${SECRET},${hash},${hasher}`;
    expect((await importHere(foyer, `${HEADER}\n${row}`)).format).toBe("clerk");
    expect(await signsIn(foyer, email, password)).toBe("totp_required");
    expect(await withCode(email, password)).toBe(true);
  });

  test("only the primary address counts as verified", async () => {
    const row = "user_two,new@clerk.example,old@clerk.example,,,";
    expect(await importHere(foyer, `${HEADER}\n${row}`)).toMatchObject({
      accounts: [{ email: "new@clerk.example", emailVerified: null }],
      report: [line(/other email address "old@clerk.example"/)],
    });
  });

  test("its CSV gives its secrets to the users of its API's list", async () => {
    const email_addresses = [{ id: "a", email_address: "both@clerk.example" }];
    const user = {
      id: "user_both",
      primary_email_address_id: "a",
      email_addresses,
      totp_enabled: true,
    };
    const csv = `${HEADER}\nuser_both,both@clerk.example,,${SECRET},${BCRYPT.hash},bcrypt`;
    const passwordsPath = join(foyer.installation.folder, saveIn(foyer.installation, csv));
    expect(await importHere(foyer, [user], { passwordsPath })).toMatchObject({
      report: [],
      accounts: [{ totp: { secret: SECRET }, passwordHash: `foreign:${BCRYPT.hash}` }],
    });
  });

  test("its API's list brings bans and identities", async () => {
    const address = (id) => ({ id, email_address: `${id}@clerk.example`, verification: null });
    const user = {
      id: "user_api",
      primary_email_address_id: "second",
      email_addresses: [address("first"), address("second")],
      external_accounts: [{ provider: "oauth_google", provider_user_id: "77" }],
      banned: true,
      two_factor_enabled: true,
    };
    expect(await importHere(foyer, { data: [user], total_count: 1 })).toMatchObject({
      accounts: [
        { email: "second@clerk.example", state: "blocked", identities: [{ subject: "77" }] },
      ],
      report: [line(/second factor/)],
    });
  });
});

test("Auth.js: a time verifies, and a user's accounts become identities", async () => {
  const joined = [
    "id,email,emailVerified,image,id,userId,provider,providerAccountId,expires_at",
    "j1,one@authjs.example,2024-09-17 12:33:05.214+00,,a1,j1,google,501,1700000000",
    "j2,two@authjs.example,,,,,,,",
    "j1,one@authjs.example,2024-09-17 12:33:05.214+00,,a2,j1,github,502,",
  ];
  expect(await importHere(foyer, joined.join("\n"))).toMatchObject({
    format: "authjs",
    report: [],
    accounts: [
      { importedID: "j1", emailVerified: line(/T/), identities: [{}, {}] },
      { importedID: "j2", emailVerified: null },
    ],
  });
  const accounts = [{ provider: "google", providerAccountId: "503" }];
  const nested = {
    id: "j3",
    email: "three@authjs.example",
    emailVerified: 1726576385214,
    accounts,
  };
  expect((await importHere(foyer, ndjson(nested))).accounts).toMatchObject([
    { emailVerified: line(/T/), identities: [{ subject: "503" }] },
  ]);
});

describe("WordPress", () => {
  const user = (ID, user_pass, more) => ({
    ID,
    user_login: `wp${ID}`,
    user_pass,
    user_email: `${ID}@wp.example`,
    user_registered: "2019-05-06 10:12:44",
    user_status: "0",
    ...more,
  });

  test("its table brings usernames, and its first hashes too", async () => {
    const users = [user(1, digest("md5", OLD)), user(2, BCRYPT.hash, { user_status: "1" })];
    const rows = [Object.keys(users[0]), ...users.map(Object.values)];
    expect(await importHere(foyer, rows.map((row) => row.join("\t")).join("\n"))).toMatchObject({
      format: "wordpress",
      accounts: [{ importedID: "1", created: "2019-05-06T10:12:44.000Z" }, { state: "blocked" }],
    });
    expect(await signsIn(foyer, "wp1", OLD)).toBe(true);
  });

  test("of phpMyAdmin's JSON, only the table of users is read", async () => {
    const { accounts } = await importHere(foyer, [
      { type: "header" },
      { type: "table", name: "wp_newsletter", data: [{ email: "reader@wp.example" }] },
      { type: "table", name: "wp_users", data: [user(3, BCRYPT.hash)] },
    ]);
    expect(accounts).toMatchObject([{ username: "wp3" }]);
  });
});

test("htpasswd: every kind of line", async () => {
  const lines = [
    "# user",
    `ht-bcrypt:${BCRYPT.hash}:a comment`,
    `ht-sha:{SHA}${digest("sha1", OLD, "base64")}`,
    // From Apache's page on password formats.
    "ht-des:rqXexS6ZhobKA",
    `ht-digest:shop:${digest("md5", `ht-digest:shop:${OLD}`)}`,
    `ht-compose:${BCRYPT.hash.split("$").join("$$")}`,
    `ht@htpasswd.example:${OLD}`,
    `ht-locked:!${BCRYPT.hash}`,
    "ht-word:*LOCKED*",
    "ht-none:*",
    "ht-unix:x:1000:1000:Ada:/home/ada:/bin/sh",
    "a stray secret",
  ];
  const { format, report, accounts } = await importHere(foyer, lines.join("\n"));
  expect(format).toBe("htpasswd");
  expect(report).toEqual([
    line(/^ht@.*the password itself/),
    line(/^ht-word.*a lock/),
    line(/no colon/),
  ]);
  const [blocked, none] = [{ state: "blocked" }, { passwordHash: null }];
  expect(accounts.slice(-4)).toMatchObject([blocked, { ...blocked, ...none }, none, none]);
  const passwords = ["hello", OLD, "myPassword", OLD, "hello", OLD];
  for (const [index, password] of passwords.entries()) {
    const { email, username } = accounts[index];
    expect(await signsIn(foyer, email ?? username, password), username).toBe(true);
  }
});

describe("Authelia", () => {
  test("its users keep their names, groups and blocks", async () => {
    const yaml = `# users: none
users:
  007: &agent
    displayname: 'James'  # A comment.
    password: "${BCRYPT.hash}"
    email: 007@authelia.example
    groups: [agents, 1]
  no:
    <<: *agent
    email: ~
    disabled: yes`;
    const { format, accounts } = await importHere(foyer, yaml.replace("007:", "0070:"));
    expect(format).toBe("authelia");
    expect(accounts).toMatchObject([
      { username: "0070", name: "James", groups: [{ name: "1" }, { name: "agents" }] },
      { username: "no", email: null, state: "blocked" },
    ]);
    expect(await signsIn(foyer, "0070", BCRYPT.password)).toBe(true);
  });

  test.each(["*secret", "!secret x", "'secret", "a: secret: b"])(
    "a fault at the password %s names its line, and not its text",
    async (password) => {
      const error = await importHere(foyer, `users:\n  ada:\n    password: ${password}\n`).catch(
        (one) => one,
      );
      expect(error.message).toMatch(/:[34]: this is not valid YAML/);
      expect(error.message).not.toContain("secret");
    },
  );
});

test("Cognito: attributes are read, and a made-up username is none", async () => {
  const sub = randomUUID();
  const attributes = (more) => Object.entries(more).map(([Name, Value]) => ({ Name, Value }));
  const identities = JSON.stringify([{ providerName: "Google", userId: "601" }]);
  const Users = [
    {
      Username: sub,
      Attributes: attributes({ sub, email: "a@cognito.example", email_verified: "true" }),
      UserCreateDate: 1616682600.5,
      Enabled: false,
    },
    {
      Username: "Google_601",
      Attributes: attributes({ identities }),
      UserStatus: "EXTERNAL_PROVIDER",
    },
  ];
  expect(await importHere(foyer, { Users }, { asksOldLogin: true })).toMatchObject({
    format: "cognito",
    report: [],
    accounts: [
      {
        accountID: sub,
        username: null,
        state: "blocked",
        passwordHash: "old-login:a@cognito.example",
      },
      { username: null, passwordHash: null, identities: [{ provider: "google", subject: "601" }] },
    ],
  });
});

test("Okta: the profile is read, and whoever was shut out stays so", async () => {
  const user = (status) => ({
    id: `00u${status}`,
    status,
    profile: { login: `${status}@okta.example`, firstName: "Ada", state: "Ohio" },
    credentials: { password: {}, provider: { type: "OKTA" } },
  });
  const users = ["ACTIVE", "LOCKED_OUT", "SUSPENDED", "DEPROVISIONED", "STAGED"].map(user);
  const { format, accounts, report } = await importHere(foyer, users);
  expect([format, report]).toEqual(["okta", []]);
  expect(accounts.map(({ state }) => state).join()).toBe("active,active,blocked,blocked,blocked");
  expect(accounts[0]).toMatchObject({ email: "ACTIVE@okta.example", name: "Ada" });
});
