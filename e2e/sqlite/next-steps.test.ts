import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packageVersion } from "../../src/platform/package-files.ts";
import { runCommand, spawnCommand } from "../support/command.ts";
import { installForTest } from "../support/foyer.ts";
import { freePort } from "../support/machine.ts";
import { serveForTest } from "../support/serving.ts";
import { runInShell, spawnInShell } from "../support/shell.ts";

const IN_ORDER =
  /\/demo.*\/admin\/setup\?key=.*start\/quickstart\.md.*client create shop.*\/dev\/mail/s;

test("on a terminal, the start ends with where to go next", async () => {
  const [installation, port] = [await installForTest([]), await freePort()];
  const command = `exec '${process.execPath}' '$1' serve --port ${port}`;
  const { child, ended } = spawnInShell(installation, `exec script -qfc "${command}" screen`);
  const screen = () => readFileSync(join(installation.folder, "screen"), "utf8");
  await expect.poll(screen).toContain("/dev/mail");

  const [log, steps] = screen().split(`Foyer ${packageVersion()} is running.`);
  child.kill("SIGTERM");
  await ended;
  expect(log).toContain(`ready at http://localhost:${port}`);
  expect(log).not.toContain("/admin/setup");
  expect(steps).toMatch(IN_ORDER);
  expect(steps).toContain(`\n    http://localhost:${port}/demo\r\n`);
});

test("elsewhere they are lines of the log, which are all there once it is ready", async () => {
  const { output } = await serveForTest(await installForTest([]));
  const [before] = output.stdout.split("ready at");
  expect(before).toMatch(IN_ORDER);
  expect(before).toContain(`This is Foyer ${packageVersion()}`);
});

test("outside local mode, it names only what applies", async () => {
  const installation = await installForTest([]);
  const env = { FOYER_URL: "https://id.example.com", FOYER_MAIL_REQUIRED: "off" };
  const logOfStart = async () => (await (await serveForTest(installation, env)).stop()).stdout;
  const first = await logOfStart();
  expect(first).toMatch(/admin\/setup.*--callback-url https:/s);
  expect(first).not.toMatch(/\/demo|\/dev\/mail|quickstart/);

  await runCommand(installation, ["user", "create", "ada@example.com", "--admin"], env);
  expect(await logOfStart()).not.toMatch(/admin\/setup|client create/);
});

test("--port wins over PORT, and other commands follow it unless a setting says otherwise", async () => {
  const [installation, port] = [await installForTest([]), await freePort()];
  await (await serveForTest(installation)).stop();
  const server = spawnCommand(installation, ["serve", "--port", `${port}`], { PORT: "wrong" });
  onTestFinished(() => server.child.kill("SIGKILL") && server.ended);
  await expect.poll(() => server.output.stdout).toContain(`ready at http://localhost:${port}`);
  expect(server.output.stdout).not.toContain("db clone");

  const run = async (line, env) => {
    const { stdout, stderr } = await runCommand(installation, line.split(" "), env);
    return stdout + stderr;
  };
  for (const line of [
    "invite create --link",
    "invite list --json",
    "client create blog --callback-url https://blog.example/in",
    "doctor",
  ]) {
    expect(await run(line)).toContain(`http://localhost:${port}`);
  }
  expect(await run("invite create --link", { PORT: "4201" })).toContain("http://localhost:4201/");
  const own = `http://localhost:${port}`;
  await run(`client create job --secret --client-credentials --admin --use-resource ${own}`);
  expect(await runCommand(installation, ["client", "show", "job"])).toMatchObject({
    code: 0,
    stderr: "",
  });
  expect(await run(`client update blog --resource ${own}`)).toContain("is FOYER_URL");
  const report = await run("doctor");
  expect(report).toContain(`Version: Foyer ${packageVersion()}`);
  expect(report).toContain("PORT comes from the server's last start");
  expect(await run(`serve --port ${port}`)).toContain(`run: foyer serve --port ${port + 1}`);
  for (const wrong of ["0", "65536", "80a", ""]) {
    expect(await run(`serve --port=${wrong}`)).toMatch(/--port.*whole number from 1 to 65535/);
  }

  server.child.kill("SIGTERM");
  await server.ended;
  expect(await run("db clone")).toContain("may be the original");
});

test("client create prints the next step for each kind of client, on standard error", async () => {
  const installation = await installForTest([]);
  const server = await serveForTest(installation);
  const base = `http://localhost:${server.port}`;
  const create = (line) => runCommand(installation, ["client", "create", ...line.split(" ")]);

  for (const [line, expected, page] of [
    [
      "blog --callback-url https://blog.example/in",
      `${base}/auth/login?clientID=blog`,
      "guides/redirect-flow",
    ],
    ["spa --redirect-uri https://spa.example/in", "Client ID: spa", "guides/openid-connect"],
    ["tv --device-flow", `Issuer: ${base}\n`, "guides/openid-connect"],
    [
      "orders --resource https://api.example/o --scope read=Read",
      "Audience: https://api.example/o",
      "guides/protecting-an-api",
    ],
    [
      "wiki --origin https://wiki.example",
      `${base}/auth/check?clientID=wiki`,
      "guides/forward-auth",
    ],
    ["script", "as JSON", "start/choosing"],
  ]) {
    const { stdout, stderr } = await create(line);
    expect(stdout).toBe(`${line.split(" ")[0]}\n`);
    expect(stderr).toContain(expected);
    expect(stderr.match(/docs\/\S+\.md/g)).toEqual([`docs/${page}.md`]);
  }
  expect(await create("quiet --json")).toMatchObject({ code: 0, stderr: "" });

  for (const line of ["job --use-resource https://api.example/o", "backend --admin"]) {
    const { stdout, stderr } = await create(`${line} --secret --client-credentials`);
    const [, secret] = /^\w+\nSecret: (\S+)\n$/.exec(stdout);
    expect(stderr).not.toContain(secret);
    const [curl] = /curl .*[^\\](?=\n *Guide)/s.exec(stderr);
    const answer = await runInShell(installation, `SECRET='${secret}'; ${curl}`);
    expect(JSON.parse(answer.stdout)).toMatchObject({
      access_token: expect.any(String),
      scope: "read",
    });
  }
});
