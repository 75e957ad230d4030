import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "selfsigned";
import { expect, onTestFinished, test } from "vitest";
import { times } from "../support/api.ts";
import { CLIENTS } from "../support/clients.ts";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { SECRET } from "../support/installation.ts";
import { startPostgres } from "../support/postgres-server.ts";
import { startRelay } from "../support/relay.ts";
import { serveForTest } from "../support/serving.ts";

const installAt = (url) => ({
  folder: folderWith({ "clients.json": JSON.stringify(CLIENTS) }),
  env: { DATABASE_URL: url, FOYER_SECRET: SECRET },
});

test("writes work again as soon as the address leads away from a standby", async () => {
  const primary = await startPostgres({ isDurable: false });
  onTestFinished(primary.stop);
  const relay = await startRelay("127.0.0.1", primary.port);
  onTestFinished(relay.stop);
  const installation = installAt(primary.url.replace(`${primary.port}`, relay.port));
  // A larger pool might open a further connection, and reach the primary by luck.
  const server = await serveForTest(installation, { FOYER_DB_POOL: "1" });
  const account = await server.newAccount();

  primary.halt();
  const standby = await startPostgres({ isDurable: false, standbyOf: primary.data });
  onTestFinished(standby.stop);
  relay.leadTo(standby.port);
  await expect.poll(async () => (await server.get("/readyz")).json.status).toBe("read-only");
  const refused = await times(10, () => server.signIn(account.email));
  expect(refused.map(({ status }) => status)).toEqual(Array(10).fill(503));
  expect((await server.readAccount(account)).status).toBe(200);
  expect(await runCommand(installation, ["doctor"])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/FAIL +Database: .*read-only\n.*primary/),
  });

  primary.resume();
  relay.leadTo(primary.port);
  // The requests keep the connections busy, so that none ends for being idle.
  const signIns = async () =>
    (await times(10, () => server.signIn(account.email))).map(({ status }) => status);
  await expect.poll(signIns).toEqual(Array(10).fill(200));
  expect((await server.get("/readyz")).status).toBe(200);
});

test("a private CA is named as the cause, and is trusted only once it is given", async () => {
  const name = (value) => [{ name: "commonName", value }];
  const newAuthority = () =>
    generate(name("A host's CA"), {
      keyType: "ec",
      algorithm: "sha256",
      extensions: [{ name: "basicConstraints", cA: true }],
    });
  const ca = await newAuthority();
  const tls = await generate(name("db"), {
    keyType: "ec",
    algorithm: "sha256",
    extensions: [{ name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] }],
    ca: { key: ca.private, cert: ca.cert },
  });
  const postgres = await startPostgres({ isDurable: false, tls });
  onTestFinished(postgres.stop);
  const { url } = postgres;
  const installation = installAt(`${url}?sslmode=require`);
  writeFileSync(join(installation.folder, "ca.pem"), ca.cert);
  writeFileSync(join(installation.folder, "other.pem"), (await newAuthority()).cert);

  expect(await runCommand(installation, ["serve"])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      /^foyer: cannot use the database .*certificate.*sslrootcert=.*\n$/,
    ),
  });

  const trusting = "?sslmode=require&sslrootcert=ca.pem";
  const cases = [
    [`${url}?sslmode=require`, "authority that Foyer does not know"],
    [`${url}?sslmode=require&sslrootcert=system`, "authority that Foyer does not know"],
    [`${url}?sslmode=verify-ca&sslrootcert=other.pem`, "authority that Foyer does not know"],
    [`${url}?sslmode=require&sslrootcert=missing.pem`, "Check the files that sslrootcert"],
    [url.replace("127.0.0.1", "localhost") + trusting, "for another name"],
    [url, "requires TLS"],
    [url.replace("foyer@", "stranger:hunter2@") + trusting, "user and password"],
    [`${url}-typo${trusting}`, "create database"],
  ];
  for (const [DATABASE_URL, remedy] of cases) {
    const { code, stdout, stderr } = await runCommand(installation, ["doctor"], { DATABASE_URL });
    expect({ code, stderr }, DATABASE_URL).toEqual({ code: 1, stderr: "" });
    expect(/^FAIL +Database: .*\n(.*)/m.exec(stdout)[1], DATABASE_URL).toContain(remedy);
    expect(stdout).not.toContain("hunter2");
  }

  const server = await serveForTest(installation, { DATABASE_URL: url + trusting });
  expect((await server.readAccount(await server.newAccount())).status).toBe(200);
});
