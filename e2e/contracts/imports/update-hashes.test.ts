import { expect, test } from "vitest";
import { newEmail, PASSWORD } from "../../support/api.ts";
import { runCommand } from "../../support/command.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { useFoyer } from "../../support/foyer.ts";
import { importHere, signsIn } from "../../support/import-here.ts";
import { djangoHash, importInto, ndjson } from "../../support/imports.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer();
const [WRONG, RIGHT] = [djangoHash("wrong"), djangoHash("right")];
const UPDATE = { updatesHashes: true };

async function imported(fields) {
  const email = newEmail();
  await importHere(foyer, ndjson({ email, ...fields }));
  return email;
}

async function update(email, fields = { hash: RIGHT }, options = {}) {
  const file = ndjson({ email, ...fields });
  const { results } = await importHere(foyer, file, { ...UPDATE, ...options });
  return results[0];
}

test("a second run mends a hash only when it is told to, and a dry run only says so", async () => {
  const email = await imported({ hash: WRONG });
  expect(await signsIn(foyer, email, "right")).toBe("wrong_password");
  const file = ndjson({ email, hash: RIGHT, name: "Not Updated" });
  const run = async (...flags) => (await importInto(foyer.installation, file, ...flags)).stdout;

  const before = await dumpDatabase(foyer.db);
  expect(await run()).toContain("0 imported, 1 there already");
  expect(await run("--update-hashes", "--dry-run")).toContain("1 would be updated");
  expect(await dumpDatabase(foyer.db)).toBe(before);

  expect(await run("--update-hashes")).toContain("0 there already, 0 refused, 1 updated.");
  expect(await update(email)).toMatchObject({ outcome: "existing", notes: [] });
  expect(await dumpDatabase(foyer.db)).not.toContain("Not Updated");
  expect(await signsIn(foyer, email, "wrong")).toBe("wrong_password");
  expect(await signsIn(foyer, email, "right")).toBe(true);
});

test.each([
  ["no password", {}, { hash: RIGHT }],
  ["a password that came in clear", { password: "wrong" }, { hash: RIGHT }],
  ["a hash, from a file in clear", { hash: WRONG }, { password: "right" }],
])("it mends an account with %s", async (_, first, second) => {
  const email = await imported(first);
  expect(await update(email, second)).toMatchObject({ outcome: "updated", notes: [] });
  expect(await update(email, second)).toMatchObject({ outcome: "existing", notes: [] });
  expect(await signsIn(foyer, email, "right")).toBe(true);
});

test("it does not open an account that its row says is blocked", async () => {
  const email = await imported({});
  expect(await update(email, { hash: RIGHT, blocked: true })).toMatchObject({
    outcome: "existing",
    notes: [expect.stringContaining("is not blocked")],
  });
  expect(await signsIn(foyer, email, "right")).toBe("wrong_password");
});

test("it takes no hash away, not even for the old login", async () => {
  const [withHash, without] = [await imported({ hash: RIGHT }), await imported({})];
  const asking = { asksOldLogin: true };
  expect((await update(withHash, {})).outcome).toBe("existing");
  expect((await update(withHash, {}, asking)).outcome).toBe("existing");
  expect(await update(without, {}, asking)).toMatchObject({ password: "old login" });
  expect(await update(without)).toMatchObject({ outcome: "updated", password: "hash" });
  expect(await signsIn(foyer, withHash, "right")).toBe(true);
});

test.each([
  ["signed in", (email) => signsIn(foyer, email, "wrong")],
  ["signed in at Google", (_, sub) => signInWith(foyer, { sub })],
  [
    "been given a password",
    (email) =>
      runCommand(
        foyer.installation,
        ["user", "reset-password", email, "--password-stdin"],
        {},
        PASSWORD,
      ),
  ],
])("an account that has %s stays as it is", async (_, use) => {
  const sub = String(Math.random()).slice(2);
  const identity = { user_id: `google-oauth2|${sub}` };
  const email = await imported({ ...identity, hash: WRONG });
  await use(email, sub);
  expect(await update(email, { ...identity, hash: RIGHT })).toMatchObject({
    outcome: "existing",
    notes: [expect.stringContaining("has been used here")],
  });
  expect(await signsIn(foyer, email, "right")).toBe("wrong_password");
});

test("an account that was made here, or is another person's, stays as it is", async () => {
  const [native, other] = [newEmail(), await imported({ id: 1, hash: WRONG })];
  await runCommand(
    foyer.installation,
    ["user", "create", native, "--password-stdin"],
    {},
    PASSWORD,
  );
  expect((await update(native)).notes).toEqual([expect.stringContaining("did not come from")]);
  expect((await update(newEmail(), { id: 1, hash: RIGHT })).outcome).toBe("refused");
  expect(await signsIn(foyer, native, PASSWORD)).toBe(true);
  expect(await signsIn(foyer, other, "wrong")).toBe(true);
});

test("of a sign-in and an update at the same time, only one counts", async () => {
  for (let round = 0; round < 5; round++) {
    const email = await imported({ hash: WRONG });
    const [signedIn, { outcome }] = await Promise.all([
      signsIn(foyer, email, "wrong"),
      update(email),
    ]);
    expect(outcome).toBe(signedIn === true ? "existing" : "updated");
    expect(await signsIn(foyer, email, signedIn === true ? "wrong" : "right")).toBe(true);
  }
});

test("a file that was once read as plain CSV is known again, and its deleted stay away", async () => {
  const [kept, gone] = [newEmail(), newEmail()];
  await importHere(foyer, `id,email\n71,${kept}\n72,${gone}`);
  await runCommand(foyer.installation, ["user", "delete", gone, "--yes"]);

  const file = `ID,user_login,user_pass,user_email\n71,kept,${RIGHT},${kept}\n72,gone,${RIGHT},${gone}`;
  expect(await importHere(foyer, file, UPDATE)).toMatchObject({
    results: [{ outcome: "updated" }, { outcome: "existing" }],
    report: [expect.stringContaining("gets only the password, and has no username")],
    accounts: [],
  });
  expect(await signsIn(foyer, kept, "right")).toBe(true);
});
