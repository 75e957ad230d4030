import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { PASSWORD } from "../../support/api.ts";
import { runCommand, spawnCommand } from "../../support/command.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { installForTest, startFoyer } from "../../support/foyer.ts";
import { BCRYPT, djangoHash, exportOf, importInto, ndjson, saveIn } from "../../support/imports.ts";

const FILE = `id,email,password_hash\n1,ada@example.com,${BCRYPT.hash}\n2,bob@example.com,\n`;

test("a dry run and a second run write nothing, and no run sends mail", async () => {
  const { installation, db } = await startFoyer();
  const before = await dumpDatabase(db);
  expect(await importInto(installation, FILE, "--dry-run")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(
      "2 would be imported, 0 there already, 0 refused. Nothing was written.\n1 with a password, 1 without.",
    ),
  });
  expect(await dumpDatabase(db)).toBe(before);

  await importInto(installation, FILE);
  const after = await dumpDatabase(db);
  expect(await db("outbox")).toEqual([]);
  expect(await importInto(installation, FILE)).toMatchObject({
    code: 0,
    stderr: "",
    stdout: expect.stringContaining("0 imported, 2 there already"),
  });
  expect(await dumpDatabase(db)).toBe(after);
});

test("a dry run before the first start leaves no data folder", async () => {
  const installation = await installForTest();
  expect((await importInto(installation, FILE, "--dry-run")).stdout).toContain("2 would be");
  expect(existsSync(join(installation.folder, "data"))).toBe(false);
});

test("an existing account is never overwritten, and a deleted one does not come back", async () => {
  const foyer = await startFoyer();
  await foyer.postJson("/auth/signup?clientID=shop", {
    email: "Ada@example.com",
    password: PASSWORD,
  });
  expect(await importInto(foyer.installation, FILE)).toMatchObject({
    code: 1,
    stderr: "line 2 (ada@example.com): refused: another account has its address\n",
  });
  expect((await foyer.signIn("ada@example.com")).status).toBe(200);

  const words = ["user", "delete", "bob@example.com", "--yes"];
  expect((await runCommand(foyer.installation, words)).code).toBe(0);
  expect((await importInto(foyer.installation, FILE)).stdout).toContain("0 imported");
  expect(await dumpDatabase(foyer.db)).not.toContain("bob@example.com");
});

test("a bad row is reported with its line and reason, and the rest go in", async () => {
  const installation = await installForTest();
  const rows = [
    ["no address,,,", "is not an email address"],
    ["ADA@example.com,,,", "line 2 has the same address"],
    ["b@example.com,in plain text,,", "it is a plain password"],
    [`c@example.com,${BCRYPT.hash.replace("$10$", "$15$")},,`, "bcrypt cost is over the limit"],
    [`d@example.com,${djangoHash("x").replace("$1000$", "$3000001$")},,`, "over the limit"],
    [
      `e@example.com,"$argon2id$v=19$m=262145,t=1,p=1$${"A".repeat(22)}$${"A".repeat(43)}",,`,
      "over the limit",
    ],
    ["f@example.com,,perhaps,", "perhaps"],
    ["h@example.com,,,03/04/2021", "--dates"],
  ];
  const lines = ["email,password_hash,blocked,created", "ada@example.com,,,"];
  const file = [...lines, ...rows.map(([row]) => row), "zoe@example.com,,,"].join("\n");
  const { code, stdout, stderr } = await importInto(installation, file);

  expect(code).toBe(1);
  expect(stdout).toContain(`2 imported, 0 there already, ${rows.length} refused.`);
  expect(stderr.trim().split("\n")).toEqual(
    rows.map(([, cause], index) => expect.stringMatching(`^line ${index + 3} .*refused.*${cause}`)),
  );
  expect(stderr).not.toContain("in plain text");

  const again = await importInto(installation, file, "--drop-bad-hashes", "--dates", "mdy");
  expect(again.stdout).toContain("5 imported, 2 there already, 3 refused.");
  expect(await exportOf(installation)).toContainEqual(
    expect.objectContaining({ email: "h@example.com", created: "2021-03-04T00:00:00.000Z" }),
  );
});

test("an import that is killed can be repeated, while the server serves", async () => {
  const foyer = await startFoyer();
  const rows = Array.from({ length: 4000 }, (_, index) => `${index},user${index}@example.com`);
  const file = saveIn(foyer.installation, ["id,email", ...rows].join("\n"));
  const count = async () => Number((await foyer.db("accounts").count({ n: "*" }))[0].n);

  const { child, ended } = spawnCommand(foyer.installation, ["import", file]);
  await vi.waitUntil(count, { timeout: 30_000, interval: 5 });
  child.kill("SIGKILL");
  await ended;

  const [second] = await Promise.all([
    runCommand(foyer.installation, ["import", file]),
    foyer.newAccount(),
  ]);
  expect(second).toMatchObject({ code: 0, stderr: "" });
  expect(await count()).toBe(4001);
});

test("two imports at once make each account once", async () => {
  const { installation } = await startFoyer();
  const rows = Array.from({ length: 1000 }, (_, index) => `user${index}@example.com`);
  const file = ["email", ...rows].join("\n");
  const runs = await Promise.all([importInto(installation, file), importInto(installation, file)]);

  const imported = runs.map(({ stdout }) => Number(/(\d+) imported/.exec(stdout)[1]));
  expect(imported[0] + imported[1]).toBe(1000);
  expect(await exportOf(installation)).toHaveLength(1000);
});

test("a database fault stops a long import with a true count, and it can be repeated", async () => {
  const { installation, db } = await startFoyer();
  await db.raw("create unique index fault on search_terms (term) where term = 'twin'");
  const nameOf = (index) => ([300, 301].includes(index) ? "Twin" : "");
  const rows = Array.from({ length: 900 }, (_, index) => `u${index}@example.com,${nameOf(index)}`);
  const file = ["email,name", ...rows].join("\n");

  const { code, stdout, stderr } = await importInto(installation, file);
  expect(code).toBe(1);
  expect(stderr).toMatch(/^[^\n]*database[^\n]*\n$/i);
  expect(stdout).toContain("250 imported");
  expect(await exportOf(installation)).toHaveLength(250);

  await db.raw("drop index fault");
  expect((await importInto(installation, file)).stdout).toContain("650 imported, 250 there");
});

test("a long file's report is in the order of its lines, and names stay as they are", async () => {
  const installation = await installForTest();
  const names = ["007", "true", "[1]", '{"a": 1}', "\\u0000 ? $1", "'); --", "Zoë 🦊"];
  const people = Array.from({ length: 1000 }, (_, index) => ({
    email: index % 100 === 99 ? "nobody" : `u${index}@example.com`,
    name: names[index % names.length],
  }));
  const { stderr } = await importInto(installation, ndjson(...people));

  expect(stderr.match(/(?<=^line )\d+/gm).map(Number)).toEqual([
    100, 200, 300, 400, 500, 600, 700, 800, 900, 1000,
  ]);
  expect((await exportOf(installation)).map(({ email, name }) => ({ email, name }))).toEqual(
    people.filter(({ email }) => email !== "nobody"),
  );
});
