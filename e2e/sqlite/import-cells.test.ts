import { describe, expect, test } from "vitest";
import { newEmail } from "../support/api.ts";
import { startFoyer, useFoyer } from "../support/foyer.ts";
import { importHere, signsIn } from "../support/import-here.ts";
import { BCRYPT, importInto, ndjson } from "../support/imports.ts";

// What holds for a value in any format: it comes along, or a note says that it does not.

const foyer = useFoyer();
const SECRET = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP";
const line = (pattern) => expect.stringMatching(pattern);
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;

/** One person with a good address, and these columns. */
function importRow(cells, options) {
  const all = { email: newEmail(), ...cells };
  return importHere(foyer, `${Object.keys(all)}\n${Object.values(all).map(quoted)}\n`, options);
}

test.each([
  [{ id: '="007"' }, { importedID: "007" }],
  [
    { id: "'008", username: "'009", name: "'t Hart" },
    { importedID: "008", username: "009" },
  ],
  [{ id: "12.0" }, { importedID: "12" }],
  [{ name: "'t Hart" }, { name: "'t Hart" }],
  [{ email: "mailto:link@example.com" }, { email: "link@example.com" }],
  [{ email: "Ada <mail@example.com>" }, { email: "mail@example.com" }],
  [
    { email: "'around@example.com'", name: "'O''Neill'" },
    { email: "around@example.com", name: "O'Neill" },
  ],
  [{ password_hash: `'${BCRYPT.hash}` }, { passwordHash: `foreign:${BCRYPT.hash}` }],
  [
    { verified: "VRAI", blocked: "FALSO" },
    { state: "active", emailVerified: line(/T/) },
  ],
  [{ verified: "33:05.2" }, { emailVerified: line(/T/) }],
  [{ verified: "9/17/2024 12:33" }, { emailVerified: line(/T/) }],
  [{ created: "1.61668E+12" }, { created: line(/^2021-03-25/) }],
  [{ groups: '{staff,"night shift"}' }, { groups: [{ name: "night shift" }, { name: "staff" }] }],
  [{ enabled: "true", is_active: "false" }, { state: "blocked" }],
  [{ locked_at: "2024-01-01" }, { state: "blocked" }],
  [{ LockoutEnd: "9999-12-31 23:59:59.9999999 +00:00" }, { state: "blocked" }],
  [{ LockoutEnd: "2020-01-01", LockoutEnabled: "1" }, { state: "active" }],
  [{ banned: "true", banExpires: "2020-01-01" }, { state: "active" }],
  [{ banned: "false", ban_expires: "2020-01-01", disabled: "true" }, { state: "blocked" }],
  [{ deleted_at: "NaN", locked_at: "None", account_status: "premium" }, { state: "active" }],
  [{ plain_password: BCRYPT.hash }, { passwordHash: `foreign:${BCRYPT.hash}` }],
  [{ deleted_at: "0001-01-01T00:00:00Z" }, { state: "active" }],
  [{ totp_secret: SECRET, totp_enabled: "true" }, { totp: { secret: SECRET } }],
  [{ totp_secret: SECRET, totp_enabled: "false" }, { totp: null }],
  [{ TwoFactorEnabled: "0", footprint: "1", provider: "local" }, { totp: null }],
])("%j is read without a word", async (cells, account) => {
  expect(await importRow(cells)).toMatchObject({ report: [], accounts: [account] });
});

test.each([
  [{ id: "1.23457E+17" }, { importedID: null }, /ID is left behind: a spreadsheet/],
  [{ id: "x".repeat(300) }, { importedID: null }, /ID is left behind/],
  [{ username: "4,91701E+11" }, { username: null }, /username is left behind/],
  [{ name: "#NAME?" }, { name: null }, /name is left behind/],
  [{ created: "31 Feb 2020" }, {}, /date is left behind/],
  [{ verified: "perhaps" }, { emailVerified: null }, /verification is left behind/],
  [{ groups: "[staff" }, { groups: [] }, /groups is left behind/],
  [{ email: "n/a", username: "no-mail" }, { email: null }, /signs in by its username/],
  [{ username: "two words" }, { username: null }, /signs in by its address/],
  [
    { email: "x", username: "stand@in.example", verified: "yes" },
    { email: "stand@in.example", emailVerified: null },
    /"x" is not an email address/,
  ],
  [{ user_id: "google-oauth2|108204268033311000000" }, { identities: [] }, /by a spreadsheet/],
  [{ totp_secret: "eyJpdiI6Ik1=" }, { totp: null }, /second factor is left behind/],
  [{ TwoFactorEnabled: "True" }, {}, /second factor is left behind \(TwoFactorEnabled\)/],
  [{ encrypted_otp_secret: "abc" }, {}, /second factor/],
  [{ is2faEnabled: "1" }, {}, /second factor/],
  [{ webauthn_id: "abc" }, {}, /passkeys/],
  [{ recovery_codes: "a b" }, {}, /backup codes/],
  [{ google_id: "1" }, {}, /another provider/],
  [{ must_change_password: "yes" }, {}, /password change/],
  [{ expires_at: "2020-01-01" }, {}, /does not expire/],
  [{ is_approved: "0" }, {}, /banned/],
  [{ account_status: "Suspended" }, {}, /banned/],
  ...["***REDACTED***", "NaN", "FALSE", "—", "google", "HASH_HERE", "$(env:PW)"].map((password) => [
    { password },
    { passwordHash: null },
    /placeholder/,
  ]),
  [{ login_disabled: "yes" }, {}, /banned/],
  [{ hash: BCRYPT.hash, salt: "x" }, {}, /salt/],
])("%j costs a note, and not the person", async (cells, account, note) => {
  expect(await importRow(cells)).toMatchObject({ report: [line(note)], accounts: [account] });
});

test.each([{ blocked: "perhaps" }, { banned_until: "soon" }, { created: BCRYPT.hash }])(
  "%j may be what keeps someone out, so the row is refused",
  async (cells) => {
    expect(await importRow(cells)).toMatchObject({ report: [line(/refused/)], accounts: [] });
  },
);

test("a lone apostrophe before an address is a spreadsheet's, and in JSON the address's own", async () => {
  const csv = await importHere(foyer, "email\nplain@lone.example\n'tis@lone.example");
  expect(csv.accounts[1].email).toBe("tis@lone.example");
  const json = await importHere(
    foyer,
    ndjson({ email: newEmail() }, { email: "'twas@lone.example" }),
  );
  expect(json.accounts[1].email).toBe("'twas@lone.example");
  expect([...csv.report, ...json.report]).toEqual([line(/taken off/), line(/kept/)]);
});

test("a row that was added by hand leaves the others' apostrophes to be taken off", async () => {
  const rows = ["'a@hand.example,'Ada", "'b@hand.example,'Bob", "c@hand.example,Cy"];
  expect(await importHere(foyer, ["email,name", ...rows].join("\n"))).toMatchObject({
    report: [],
    accounts: [{ name: "Ada" }, { name: "Bob" }, { name: "Cy" }],
  });
});

test("a row with a word like user is not taken for the header", async () => {
  const rows = ["hd-ada,tulips,a,b", "user,password,group,status", "hd-cy,roses,a,b"];
  const { accounts } = await importHere(foyer, ["login,passwd,role,kind", ...rows].join("\n"));
  expect(accounts.map(({ username }) => username)).toEqual(["hd-ada", "user", "hd-cy"]);
  await expect(
    importHere(foyer, "Name,Password,Role\nada,tulips,user\nbob,roses,admin"),
  ).rejects.toThrow("--map THEIRS=email");
});

test("in JSON of no known system, what stands one level down is named too", async () => {
  const nested = { account: { status: "banned" }, security: { twoFactorEnabled: true } };
  const file = ndjson(
    { email: newEmail(), ...nested },
    { email: newEmail(), mfa: { enabled: false, kind: "totp" } },
  );
  expect((await importHere(foyer, file)).report).toEqual([line(/banned/), line(/second factor/)]);
});

test("a mapped column lifts no other column's block", async () => {
  const map = [{ theirs: "Sperre", ours: "blocked" }];
  expect((await importRow({ Sperre: "0", disabled: "1" }, { map })).accounts[0].state).toBe(
    "blocked",
  );
});

describe("a password in clear", () => {
  test("is hashed as it stands, and is neither stored nor printed", async () => {
    const own = await startFoyer();
    const rows = [
      "a@example.com,Ada,  tulips in May  ",
      'b@example.com,Bob," daisies, in June "',
      "c@example.com,Cy,********",
      "roses in July",
      "lilies in August,Dee,x",
    ];
    const { stdout, stderr } = await importInto(
      own.installation,
      ["email,name,password", ...rows].join("\n"),
    );
    expect(stdout).toContain(
      "2 with a password, 1 without.\nThe file has 2 of them in plain text.",
    );
    expect(stderr.trim().split("\n")).toEqual([
      line(/^line 4 \(c@example.com\): note: .*placeholder/),
      "line 5: refused: a value is not an email address",
      "line 6: refused: a value is not an email address",
    ]);
    expect(JSON.stringify(await own.db("accounts")) + stdout).not.toMatch(/tulips|daisies/);
    expect(await signsIn(own, "a@example.com", "tulips in May")).toBe(true);
    expect(await signsIn(own, "b@example.com", " daisies, in June ")).toBe(true);
  });

  test("is none in a column of Unix's oldest hashes, which have no mark", async () => {
    const cells = ["CCNf8Sbh3HDfQ", "rqXexS6ZhobKA", "gwhd1c1dbcwtc", "NP", "*"];
    const file = ["email,password", ...cells.map((cell) => `${newEmail()},${cell}`)].join("\n");
    expect((await importHere(foyer, file)).accounts).toMatchObject([{ passwordHash: null }]);
  });

  test("is none beside a hash, however far down that stands", async () => {
    const rows = Array.from({ length: 60 }, () => `${newEmail()},SOCIAL_LOGIN`);
    const file = ["email,password", ...rows, `${newEmail()},${BCRYPT.hash}`].join("\n");
    const { accounts, report } = await importHere(foyer, file);
    expect(accounts).toHaveLength(1);
    expect(report).toEqual(Array(60).fill(line(/refused.*--map COLUMN=plain_password/)));
  });

  test.each([
    { password: "5f4dcc3b5aa765d61d8327deb882cf99" },
    { password: "W6ph5Mm5Pz8GgiULbPgzG37mj9g=" },
    { password: "rqXexS6ZhobKA" },
    { password: "_J9..CCCCXBrJUJV154M" },
    { password: BCRYPT.hash.slice(0, 30) },
    { password: "short", salt: "x" },
    { password_hash: "a few words" },
  ])("is not %j, which would let a hash sign in", async (cells) => {
    expect(await importRow(cells)).toMatchObject({ report: [line(/refused/)], accounts: [] });
  });

  test.each([
    [{ password: "horse".repeat(9) }, "horse".repeat(9)],
    [{ password_hash: "{noop}a few words" }, "a few words"],
    [{ plain_password: "5f4dcc3b5aa765d61d8327deb882cf99" }, "5f4dcc3b5aa765d61d8327deb882cf99"],
  ])("is %j", async (cells, password) => {
    const [{ email }] = (await importRow(cells)).accounts;
    expect(await signsIn(foyer, email, password)).toBe(true);
  });
});

describe("--map", () => {
  const flags = (...pairs) => pairs.flatMap((pair) => ["--map", pair]);
  const FILE = `Kennung;Post;Email;Geheim;State\nmap-ada;ada@map.example;boss@map.example;${BCRYPT.hash};Ohio`;

  test("names columns, takes the place of their rivals, and leaves one out", async () => {
    const given = flags("kennung=username", "Post = email", "Geheim=password_hash", "State=ignore");
    expect(await importInto(foyer.installation, FILE, ...given)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("as csv.\n1 imported"),
    });
    expect(await signsIn(foyer, "map-ada", BCRYPT.password)).toBe(true);
    expect(await signsIn(foyer, "ada@map.example", BCRYPT.password)).toBe(true);
  });

  test("finds a header with no known name, and a field inside JSON", async () => {
    const csv = await importHere(foyer, "Wer\nwer@map.example", {
      map: [{ theirs: "Wer", ours: "email" }],
    });
    const user = { username: "map-kc", credentials: [], attributes: { work: ["kc@map.example"] } };
    const json = await importHere(foyer, [user], {
      map: [{ theirs: "attributes.work", ours: "email" }],
    });
    expect([...csv.accounts, ...json.accounts]).toMatchObject([
      { email: "wer@map.example" },
      { email: "kc@map.example", importedFrom: "keycloak" },
    ]);
  });

  test.each([
    [["Kenung=username"], 'the column "Kenung"'],
    [["Kennung=nick"], "give one of id, email"],
    [["Post=email", "Kennung=mail"], "two columns"],
    [["Kennung"], "like Kennung=username"],
  ])("%j is refused before any row", async (pairs, cause) => {
    expect(await importInto(foyer.installation, FILE, ...flags(...pairs))).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining(cause),
    });
  });
});
