import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { runCommand } from "../support/command.ts";
import { SAVED_AS } from "../support/files.ts";
import { BCRYPT, exportOf, importInto, ndjson } from "../support/imports.ts";
import { preparedInstallation } from "../support/prepared-installation.ts";

const CLEAN = `email,name,email_verified,created
zoe@example.com,Zoë Müller,true,2021-03-25
jo@example.com,"Jo ""J"" Ng",false,2021-04-03
`;

const SPELLINGS = [
  ...SAVED_AS.map(([name, save]) => [name, save(CLEAN)]),
  ["Windows-1252", Buffer.from(CLEAN, "latin1")],
  ["gzip", gzipSync(CLEAN)],
  ["tabs", CLEAN.replaceAll(",", "\t")],
  ["Excel's hint at the separator", `sep=;\n${CLEAN.replaceAll(",", ";")}`],
  [
    "a sheet with a title, padding and other words",
    `Our users;;;\n;;;\n E-Mail Address ;Full Name;VERIFIED;Created At\n zoe@example.com ; Zoë Müller ;YES;25.03.2021\n\n;;;\njo@example.com;"Jo ""J"" Ng";0;3 April 2021`,
  ],
  [
    "dates whose order one of them shows",
    CLEAN.replace("2021-03-25", "3/25/2021").replace("2021-04-03", "4/3/2021"),
  ],
];

test.each(SPELLINGS)("%s gives the same accounts as a clean file", async (_, content) => {
  const installation = await preparedInstallation();
  expect(await importInto(installation, content)).toMatchObject({ code: 0, stderr: "" });
  expect(await exportOf(installation)).toMatchObject([
    {
      email: "zoe@example.com",
      name: "Zoë Müller",
      emailVerified: expect.any(String),
      created: "2021-03-25T00:00:00.000Z",
    },
    {
      email: "jo@example.com",
      name: 'Jo "J" Ng',
      emailVerified: null,
      created: "2021-04-03T00:00:00.000Z",
    },
  ]);
});

test.each([
  ["an empty file", "", "is empty"],
  ["an Excel file", Buffer.from("504b030414000000", "hex"), "save it as CSV"],
  ["a table without a header", "a,b\nc,d\n", "header"],
  ["half a gzip file", gzipSync(CLEAN).subarray(0, 40), "cannot read"],
  [
    "Cyrillic in Windows-1251",
    Buffer.from("email,name\na@b.example,\xC0\xED\xED\xE0", "latin1"),
    "--encoding",
  ],
  [
    "JSON with a fault",
    '[{\n"email": "a@example.com",\n"name": Ada\n}]',
    ":3: this is not valid JSON",
  ],
  ["JSON that is cut off", '[{"email":"a@example.com"},\n{"email":', ":2: the JSON is cut short"],
  [
    "a record of over a MiB",
    ndjson({ email: "a@example.com", x: "x".repeat(2 ** 21) }),
    "over 1048576 characters",
  ],
])("%s is refused with its cause", async (_, content, cause) => {
  const { code, stderr } = await importInto(await preparedInstallation(), content);
  expect(code).toBe(1);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a damaged line of NDJSON costs only itself", async () => {
  const file = `${ndjson({ email: "a@example.com" })}{"email": oops}\n${ndjson({ email: "b@example.com" })}`;
  expect(await importInto(await preparedInstallation(), file)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("2 imported, 0 there already, 1 refused."),
    stderr: expect.stringMatching(/^line 2: refused/),
  });
});

test("the CSV export has no secret and no formula, and its file is private", async () => {
  const installation = await preparedInstallation();
  const names = ["=1+1", "+1", "-1", "@SUM(A1)", "x;=1+1"];
  const people = names.map((name, index) => ({
    email: `-${index}@example.com`,
    name,
    password_hash: BCRYPT.hash,
  }));
  await importInto(installation, ndjson(...people));
  expect((await runCommand(installation, ["export", "users.csv"])).code).toBe(0);

  const path = join(installation.folder, "users.csv");
  const text = readFileSync(path, "utf8");
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(text).not.toContain(BCRYPT.hash);
  expect(parse(text, { columns: true, bom: true }).map(({ name }) => name)).toEqual([
    "'=1+1",
    "'+1",
    "'-1",
    "'@SUM(A1)",
    "x;'=1+1",
  ]);
  expect(text).not.toMatch(/(?:^|[,;\t])"?[=+@-]/m);
  expect(await runCommand(installation, ["export", "users.csv"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("exists already"),
  });
});

test("in JSON on one line, a row is reported by its number", async () => {
  const emails = ["a@example.com", "b@example.com", "nonsense", "B@example.com"];
  const file = JSON.stringify(emails.map((email) => ({ email })));
  expect((await importInto(await preparedInstallation(), file)).stderr.trim().split("\n")).toEqual([
    'line 1, entry 3 (nonsense): refused: "nonsense" is not an email address',
    "line 1, entry 4 (B@example.com): refused: line 1, entry 2 has the same address",
  ]);
});

test("Keycloak's federated users are reported, also in a file of their own", async () => {
  const installation = await preparedInstallation();
  const federatedUsers = [{ id: "f:6f1c7a52-0b1e-4d59-9c1f-3a0e2f4b8d11:ada" }];
  for (const users of [[{ username: "bob", createdTimestamp: 1_600_000_000_000 }], undefined]) {
    const file = JSON.stringify({ realm: "shop", users, federatedUsers }, null, 2);
    expect(await importInto(installation, file)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`${users ? 1 : 0} imported, 0 there already, 1 refused.`),
      stderr: expect.stringMatching(/^line \d+ \(f:.*:ada\): refused: it is a federated user/),
    });
  }
});

test("an ID that two sources used names neither account", async () => {
  const installation = await preparedInstallation();
  const fields = { username: "bob", password: "!" };
  await importInto(installation, "id,email\n7,ada@example.com");
  await importInto(installation, JSON.stringify([{ model: "auth.user", pk: 7, fields }]));

  expect(await runCommand(installation, ["user", "block", "7"])).toMatchObject({
    code: 1,
    stderr: "foyer: several accounts were imported as 7; see: foyer user list 7\n",
  });
  const listed = JSON.parse(
    (await runCommand(installation, ["user", "list", "7", "--json"])).stdout,
  );
  expect(listed.map(({ state }) => state)).toEqual(["active", "active"]);
});

test("--format overrides what the content suggests", async () => {
  const installation = await preparedInstallation();
  const file = "id,email\n7,ada@example.com\n";
  const recognised = await importInto(installation, file, "--dry-run");
  expect(recognised.stdout).toContain("as csv.");

  const named = await importInto(installation, file, "--format", "supabase");
  expect(named).toMatchObject({ code: 0, stdout: expect.stringContaining("as supabase.") });
  expect(await exportOf(installation)).toMatchObject([
    { importedID: "7", importedFrom: "supabase" },
  ]);
});
