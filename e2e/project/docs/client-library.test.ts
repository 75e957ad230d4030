import { execSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { apiAt, basic, bearer, PASSWORD, pathOf } from "../../support/api.ts";
import { serve, spawnCommand } from "../../support/command.ts";
import { codeBlocks, read } from "../../support/docs.ts";
import { freePort, makeTempFolder, PROJECT, removeFolder } from "../../support/machine.ts";
import { newBrowser } from "../../support/session.ts";

// The docs' apps run as printed, but for their ports, on the library as `npm pack` makes it.

const GUIDE = "docs/guides/redirect-flow.md";
const REFERENCE = "docs/reference/client-library.md";
const README = "sdk/README.md";
const [byHand] = codeBlocks(GUIDE, "js");
const [withKoa, forApi, withFetch] = codeBlocks(REFERENCE, "js");
const [withExpress, ...furtherInReadme] = codeBlocks(README, "js");
const ORDERS = "https://api.shop.example/orders";
const SECRET = "a-secret-of-the-nightly-job";

let folder, foyer, app, onFreePorts, tarball;

/** From a copy without `dist`. Other packages are linked, so that no registry is needed. */
function installLibrary() {
  const [clone, modules] = [join(folder, "clone"), join(folder, "node_modules")];
  const filter = (path) =>
    !/sdk.(node_modules|dist|[^/\\]*\.tgz)$/.test(path.slice(PROJECT.length));
  for (const name of ["sdk", "tsconfig.json"]) {
    cpSync(join(PROJECT, name), join(clone, name), { recursive: true, filter });
  }
  symlinkSync(join(PROJECT, "node_modules"), join(clone, "node_modules"), "junction");
  tarball = `${execSync("npm pack --silent", { cwd: join(clone, "sdk") })}`.trim();

  const cwd = join(modules, "foyer-idp-client");
  mkdirSync(cwd, { recursive: true });
  execSync(`tar -xzf "${join(clone, "sdk", tarball)}" --strip-components 1`, { cwd });
  for (const name of ["jose", "escape-html", "express", "koa", "@koa", "@types"]) {
    symlinkSync(join(PROJECT, "node_modules", name), join(modules, name), "junction");
  }
}

beforeAll(async () => {
  const [foyerPort, appPort] = [await freePort(), await freePort()];
  onFreePorts = (text) =>
    text.replace(/\b[34]000\b/g, (port) => (port === "3000" ? foyerPort : appPort));
  folder = makeTempFolder();
  installLibrary();
  const resources = { [ORDERS]: ["orders:read"] };
  const clients = [
    JSON.parse(onFreePorts(codeBlocks(GUIDE, "json")[0])),
    { clientID: "rest" },
    { clientID: "orders", resource: ORDERS, scopes: { "orders:read": "See your orders" } },
    { clientID: "nightly", secret: SECRET, clientCredentials: true, resources },
  ];
  writeFileSync(join(folder, "clients.json"), JSON.stringify(clients));
  foyer = await serve({ folder }, { PORT: `${foyerPort}` });
  app = apiAt(`http://localhost:${appPort}`);
});

afterAll(async () => {
  await foyer?.stop();
  removeFolder(folder);
});

async function run(code) {
  writeFileSync(join(folder, "app.mjs"), onFreePorts(code));
  const { child, ended } = spawnCommand({ folder, command: "app.mjs" }, []);
  onTestFinished(() => child.kill() && ended);
  const failed = ended.then(({ stderr }) => stderr);
  expect(await Promise.race([once(child.stdout, "data").then(() => "runs"), failed])).toBe("runs");
}

async function signInAt(path) {
  const [browser, { email }] = [newBrowser(app), await foyer.newAccount()];
  const { location } = await browser.get(path);
  const back = await foyer.submitPage(pathOf(location), { email, password: PASSWORD });
  const page = await browser.follow(browser.get(pathOf(back.location)));
  expect(page.text).toContain(`Signed in as ${email}`);
  return browser;
}

test("the Express app of the library's README signs a visitor in and out", async () => {
  await run(withExpress);
  const browser = await signInAt("/");
  await browser.post("/sign-out");
  expect((await browser.get("/")).sent.clientID).toBe("shop");
});

test("the Koa app has a public page and a guarded one", async () => {
  await run(withKoa);
  expect((await app.get("/")).text).toBe("Hello stranger");
  expect((await (await signInAt("/orders")).get("/")).text).toContain("Hello user-");
});

test("the handler on the Fetch API signs a visitor in", async () => {
  await run(`${withFetch}
    import express from "express";
    import { send } from "foyer-idp-client/express";
    const toRequest = ({ url, headers }) => new Request("http://any" + url, { headers });
    const answer = async (req, res) => send(res, await handle(toRequest(req)));
    express().use(answer).listen(4000, "localhost", () => console.log("Ready"));`);
  await signInAt("/any/page");
});

test("the API admits a program's access token", async () => {
  await run(forApi);
  const asked = { grant_type: "client_credentials", resource: ORDERS, scope: "orders:read" };
  const { json } = await foyer.postForm("/oidc/token", asked, basic("nightly", SECRET));
  expect((await app.get("/orders", bearer(json.access_token))).json).toEqual({ for: "nightly" });
  expect((await app.get("/orders")).status).toBe(401);
});

test("the library's README and its reference print the same API, and the tarball's name", () => {
  expect(furtherInReadme).toEqual([forApi]);
  expect([README, REFERENCE].filter((page) => !read(page).includes(tarball))).toEqual([]);
});

test("the packed library depends on jose alone, and loads by require", () => {
  const installed = join(folder, "node_modules", "foyer-idp-client");
  expect(readdirSync(installed).sort()).toEqual(["LICENSE", "README.md", "dist", "package.json"]);
  const code = readdirSync(join(installed, "dist"))
    .filter((name) => name.endsWith(".js"))
    .map((name) => readFileSync(join(installed, "dist", name), "utf8"));
  expect([...new Set(code.join().match(/(?<= from ")[^."][^"]*/g))]).toEqual(["jose"]);
  expect(Object.keys(JSON.parse(read("sdk/package.json")).dependencies)).toEqual(["jose"]);

  const script = 'typeof require("foyer-idp-client/express").signInGuard';
  const { stdout } = spawnSync(process.execPath, ["-p", script], { cwd: folder });
  expect(`${stdout}`.trim()).toBe("function");
});

test("the packed library's types fit those of Express and Koa", () => {
  const typed = `
    import express from "express";
    import { createApi, FoyerError } from "foyer-idp-client";
    import { signInGuard } from "foyer-idp-client/express";
    import { apiGuard } from "foyer-idp-client/koa";
    import Koa from "koa";
    const foyer = signInGuard({ foyerURL: "", clientID: "", appURL: "" });
    express().use(foyer.optional).get("/:id", foyer.required, (req, res) => {
      const id: string = req.params.id;
      // @ts-expect-error An account may have no address.
      const email: string = res.locals.user!.email;
      res.json([id, email, req.query, FoyerError]);
    });
    new Koa().use(apiGuard({ foyerURL: "", resource: "" }).requires("a"));
    // @ts-expect-error The resource is required.
    createApi({ foyerURL: "" });`;
  writeFileSync(join(folder, "typed.mts"), typed);
  const tsc = join(PROJECT, "node_modules", "typescript", "bin", "tsc");
  const options = ["--noEmit", "--strict", "--module", "nodenext", "--types", "node", "typed.mts"];
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...options], { cwd: folder });
  expect([`${stdout}`, status]).toEqual(["", 0]);
});

test("the app without the library signs a visitor in, and refuses what it should", async () => {
  await run(byHand);
  const { email, id, token: forAnotherClient } = await foyer.newAccount();

  const departure = await app.get("/");
  const cookie = departure.cookies[0].split(";")[0];
  const { location, sent } = await foyer.submitPage(pathOf(departure.location), {
    email,
    password: PASSWORD,
  });
  const callback = pathOf(location);

  expect((await app.get(callback, { cookie })).text).toBe(`Signed in as ${email} (${id})`);
  expect((await app.get(callback)).status).toBe(401);
  expect((await app.get("/callback?error=db_error")).text).toBe("Not signed in: db_error");
  for (const token of [forAnotherClient, sent.token.replace(".eyJ", ".eyK")]) {
    expect((await app.get(callback.replace(sent.token, token), { cookie })).status).toBe(401);
  }
});
