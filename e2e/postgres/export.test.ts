import { expect, onTestFinished, test } from "vitest";
import { claimsOf, PASSWORD } from "../support/api.ts";
import { CLIENTS } from "../support/clients.ts";
import { runCommand } from "../support/command.ts";
import { installForTest, startFoyer } from "../support/foyer.ts";
import { BCRYPT, importInto } from "../support/imports.ts";
import { createInstallation } from "../support/installation.ts";
import { newMember, PROTOCOLS } from "../support/protocols.ts";
import { enrolTotp } from "../support/totp.ts";
import { signInWith } from "../support/upstream.ts";

async function onSqlite() {
  const installation = await createInstallation({ clients: CLIENTS });
  onTestFinished(installation.remove);
  return installation;
}

const subjectOf = (token) => claimsOf(token).sub;
const exported = async (installation) => (await runCommand(installation, ["export"])).stdout;

test("export, import into the other database, export: the files are equal", async () => {
  const source = await onSqlite();
  const before = await startFoyer({}, source);
  const member = await newMember(before);
  const code = await enrolTotp(before, member.token);
  const viaGoogle = await signInWith(before, { sub: "77", email: "g@example.com" });
  await before.postJson("/auth/account", {});
  await before.postJson("/api/v3/user/create", { username: "sailor", password: PASSWORD });
  await importInto(
    source,
    `id,email,password_hash,groups,blocked\n7,old@example.com,${BCRYPT.hash},"staff,ops",no\n8,b@example.com,,ops,yes\n9,gone@example.com,,,no`,
  );
  await runCommand(source, ["user", "delete", "gone@example.com", "--yes"]);
  const admin = ["user", "create", "root@example.com", "--admin", "--password-stdin"];
  await runCommand(source, admin, {}, PASSWORD);
  const first = await exported(source);
  expect(first.trim().split("\n")).toHaveLength(8);

  const [target, back] = [await installForTest(), await onSqlite()];
  expect(await importInto(target, first)).toMatchObject({ code: 0, stderr: "" });
  expect(await exported(target)).toBe(first);
  await importInto(back, await exported(target));
  expect(await exported(back)).toBe(first);

  const after = await startFoyer({}, target);
  const { signIn } = PROTOCOLS.entrecode;
  expect((await signIn(after, member)).token).toBeUndefined();
  expect(subjectOf((await signIn(after, member, { totpCode: code() })).token)).toBe(member.id);
  expect((await signIn(after, { email: "old@example.com", ...BCRYPT })).token).toBeTruthy();
  const again = await signInWith(after, { sub: "77" });
  expect(subjectOf(again.sent.token)).toBe(subjectOf(viaGoogle.sent.token));
  expect((await after.newAccount()).token).toBeTruthy();
});
