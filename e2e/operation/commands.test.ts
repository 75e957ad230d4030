import { copyFileSync, existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createLocalJWKSet, decodeProtectedHeader, importSPKI, jwtVerify } from "jose";
import { describe, expect, onTestFinished, test } from "vitest";
import { basic, PASSWORD, times } from "../support/api.ts";
import { CLIENTS } from "../support/clients.ts";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { installForTest } from "../support/foyer.ts";
import { importInto } from "../support/imports.ts";
import { SECRET } from "../support/installation.ts";
import { freePort } from "../support/machine.ts";
import { checkToken } from "../support/protocols.ts";
import { serveForTest } from "../support/serving.ts";
import { startSmtpServer } from "../support/smtp-server.ts";
import { enrolTotp } from "../support/totp.ts";

const onSqlite = () => ({ folder: folderWith({ "clients.json": JSON.stringify(CLIENTS) }) });

test("a rotation holds at once, and an earlier key verifies until it is retired", async () => {
  const installation = await installForTest();
  const server = await serveForTest(installation);
  const keys = (...words) => runCommand(installation, ["keys", ...words]);
  const verifies = async (token) =>
    jwtVerify(token, createLocalJWKSet((await server.get("/.well-known/jwks.json")).json)).then(
      Boolean,
      () => false,
    );

  const earlier = (await server.newAccount()).token;
  const oldKid = decodeProtectedHeader(earlier).kid;
  const newKid = (await keys("rotate")).stdout.trim();
  const later = (await server.newAccount()).token;
  const pem = await importSPKI((await server.get("/auth/public-key.pem")).text, "RS256");
  expect((await jwtVerify(later, pem)).protectedHeader.kid).toBe(newKid);
  expect([await verifies(earlier), await verifies(later)]).toEqual([true, true]);

  expect(await keys("retire", newKid)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("rotate"),
  });
  expect((await keys("retire", oldKid)).code).toBe(0);
  expect([await verifies(earlier), await verifies(later)]).toEqual([false, true]);
  expect((await keys("list")).stdout).toMatch(
    new RegExp(`^${newKid} +signing .*\\n${oldKid} +retired `),
  );
});

test("FOYER_PREVIOUS_SECRET moves all that is sealed to a new secret", async () => {
  const installation = await installForTest();
  const smtpPort = await freePort();
  const smtpEnv = { SMTP_URL: `smtp://127.0.0.1:${smtpPort}` };
  const before = await serveForTest(installation, { FOYER_SECRET: SECRET, ...smtpEnv });
  const [account, sailor] = await times(2, () => before.newAccount());
  const code = await enrolTotp(before, account.token);
  const shared = async (server) =>
    (await server.postJson("/api/v3/auth/login", {}, basic(sailor.email, PASSWORD))).json.token;
  const sharedToken = await shared(before);
  const invite = (await runCommand(installation, ["invite", "create"], { FOYER_SECRET: SECRET }))
    .stdout;
  await before.stop();

  const changed = { FOYER_SECRET: "a new secret, long enough", ...smtpEnv };
  const list = (env) => runCommand(installation, ["keys", "list"], env);
  const both = { ...changed, FOYER_PREVIOUS_SECRET: SECRET };
  expect((await list(both)).code).toBe(1);
  expect((await runCommand(installation, ["doctor"], both)).stdout).toContain(
    "will change its secret",
  );
  expect((await (await serveForTest(installation, both)).stop()).stdout).toContain(
    "now uses the new FOYER_SECRET",
  );
  expect((await list({ FOYER_SECRET: SECRET })).code).toBe(1);

  const smtp = await startSmtpServer({ port: smtpPort });
  onTestFinished(smtp.stop);
  const after = await serveForTest(installation, changed);
  expect(
    (await after.postJson("/auth/login?clientID=rest", { ...account, totpCode: code(1) })).status,
  ).toBe(200);
  expect((await after.postJson("/auth/account", { invite })).status).toBe(201);
  expect((await checkToken(after, sharedToken)).valid).toBe(true);
  expect((await checkToken(after, await shared(after))).valid).toBe(true);
  expect((await smtp.nextMail(account.email, /^Confirm/)).links).toHaveLength(2);
});

describe("foyer db backup", () => {
  test("writes a private copy while the server is busy, from which Foyer starts", async () => {
    const installation = onSqlite();
    const server = await serveForTest(installation);
    const account = await server.newAccount();
    const restored = onSqlite();
    mkdirSync(join(restored.folder, "data"));
    const file = join(restored.folder, "data", "foyer.sqlite");

    const backUp = () => runCommand(installation, ["db", "backup", file]);
    const [backup] = await Promise.all([backUp(), times(30, () => server.newAccount())]);
    expect(backup.code).toBe(0);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect((await backUp()).stderr).toContain("exists already");
    const mistaken = await runCommand(installation, ["db", "backup", "out"], {
      FOYER_SECRET: SECRET,
    });
    expect(mistaken.stderr).toContain("is not the secret");

    copyFileSync(
      join(installation.folder, "data", "secret"),
      join(restored.folder, "data", "secret"),
    );
    expect((await (await serveForTest(restored)).readAccount(account)).status).toBe(200);
  });

  test("in the wrong folder makes nothing", async () => {
    const installation = onSqlite();
    expect((await runCommand(installation, ["db", "backup", "out"])).stderr).toContain(
      "there is no database",
    );
    expect((await runCommand(installation, ["keys", "rotate"])).code).toBe(1);
    expect(existsSync(join(installation.folder, "data"))).toBe(false);
  });
});

describe("foyer doctor", () => {
  test("passes a sound installation, and notices a wrong secret", async () => {
    const smtp = await startSmtpServer();
    onTestFinished(smtp.stop);
    const installation = await installForTest();
    await runCommand(installation, ["user", "create", "root@example.com"]);

    const sound = await runCommand(installation, ["doctor"], smtp.env);
    expect(sound.code).toBe(0);
    expect(sound.stdout).toMatch(
      /ok +Database: reachable.*no administrator.*--admin.*ok +Mail: 127/s,
    );
    expect(
      await runCommand(installation, ["doctor"], { FOYER_SECRET: "another secret, long enough" }),
    ).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("FAIL  Database: FOYER_SECRET is not"),
    });
  });

  test("warns of a client that admits a group which does not exist", async () => {
    const installation = await installForTest();
    const groups = ["--allowed-group", "Staff", "--allowed-group", "Guests"];
    await runCommand(installation, ["client", "create", "intranet", ...groups]);
    await importInto(installation, "email,groups\nada@example.com,staff");

    const { stdout } = await runCommand(installation, ["doctor"]);
    expect(stdout.match(/client intranet admits.*/g)).toEqual([
      "client intranet admits the group Guests, which does not exist",
    ]);
  });

  test("names every fault at once, each with a remedy and no password", async () => {
    const installation = onSqlite();
    writeFileSync(join(installation.folder, "clients.json"), "[{]");
    const nowhere = `foyer:hunter2@127.0.0.1:${await freePort()}`;
    const env = {
      DATABASE_URL: `postgres://${nowhere}/x`,
      SMTP_URL: `smtp://${nowhere}`,
      FOYER_SECRET: SECRET,
    };

    const { code, stdout } = await runCommand(installation, ["doctor"], env);
    expect(code).toBe(1);
    expect(stdout.match(/^FAIL +\w+(?=:.*\n {6}\w)/gm)).toEqual([
      "FAIL  Clients",
      "FAIL  Database",
      "FAIL  Mail",
    ]);
    expect(stdout).not.toContain("hunter2");
    expect((await runCommand(installation, ["doctor"], { PORT: "x" })).stdout).toContain(
      "FAIL  Settings: PORT",
    );
  });
});
