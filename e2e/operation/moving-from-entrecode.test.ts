import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { jwtVerify } from "jose";
import { expect, test } from "vitest";
import { createVerifiedAccount } from "../../src/core/features/administration/create-verified-account.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { claimsOf, newEmail, PASSWORD } from "../support/api.ts";
import { runCommand } from "../support/command.ts";
import { read } from "../support/docs.ts";
import { installForTest, startFoyer } from "../support/foyer.ts";
import { CURL } from "../support/programs/curl.ts";
import { provide } from "../support/programs/provide.ts";
import { spawnInShell } from "../support/shell.ts";

const GUIDE = read("docs/guides/moving-from-entrecode.md");
const [importKey, setting, importAccounts, newApiToken] = GUIDE.match(/(?<=```sh\n).*?(?=\n```)/gs);
const PATH = [dirname(provide(CURL)), process.env.PATH].join(delimiter);

async function adminOf(foyer) {
  const email = newEmail();
  await createVerifiedAccount(foyer.core, OPERATOR, {
    email,
    password: PASSWORD,
    permissions: ["*"],
  });
  return { email, token: (await foyer.signIn(email)).json.token };
}

test("the guide's commands move accounts, passwords, the key and an API token", async () => {
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const pem = privateKey.export({ format: "pem", type: "pkcs1" });
  const old = await startFoyer();
  await runCommand(old.installation, ["keys", "import", "-"], {}, pem);
  const admin = await adminOf(old);
  const robot = (await old.postJson("/auth/account", {})).json;

  const installation = await installForTest();
  writeFileSync(join(installation.folder, "old-key.pem"), pem);
  const variables = { PATH, OLD: old.url, TOKEN: admin.token, YOUR_ADDRESS: admin.email };
  const shell = (script, more) =>
    spawnInShell(installation, `set -ae; run=($FOYER); foyer() { "\${run[@]}" "$@"; }\n${script}`, {
      ...variables,
      ...more,
    }).ended;
  const moveWith = (password) =>
    shell(
      `${importKey}\n${setting.replace("rest", "shop")}\n{ ${importAccounts}\n} <<< "${password}"`,
    );

  expect((await moveWith("not the password")).stderr).toContain(
    "the old login refused the password",
  );
  expect(await moveWith(PASSWORD)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(
      "0 with a password, 1 without, 1 to be asked at the old login.",
    ),
  });

  const foyer = await startFoyer(
    { FOYER_OLD_LOGIN_URL: `${old.url}/auth/login?clientID=shop` },
    installation,
  );
  const subjectAtService = async (token) =>
    (await jwtVerify(token, publicKey, { issuer: "entrecode" })).payload.sub;
  const { token } = (await foyer.signIn(admin.email)).json;
  expect(await subjectAtService(token)).toBe(claimsOf(admin.token).sub);

  const more = { NEW: foyer.url, ID: robot.accountID, NEW_TOKEN: (await adminOf(foyer)).token };
  const made = JSON.parse((await shell(newApiToken, more)).stdout);
  for (const one of [robot.token, made.token]) {
    expect(await subjectAtService(one)).toBe(robot.accountID);
  }
});
