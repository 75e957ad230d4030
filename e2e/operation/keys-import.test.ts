import { generateKeyPairSync, randomUUID } from "node:crypto";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createLocalJWKSet, jwtVerify, SignJWT } from "jose";
import { expect, test } from "vitest";
import { claimsOf } from "../support/api.ts";
import { API_CLIENTS, asClient, ORDERS } from "../support/apis.ts";
import { CLIENTS } from "../support/clients.ts";
import { runCommand } from "../support/command.ts";
import { dumpDatabase } from "../support/dump.ts";
import { folderWith } from "../support/files.ts";
import { installForTest, parallelNodes, startFoyer } from "../support/foyer.ts";
import { openIdClients, relyingParty } from "../support/openid.ts";
import { signedInBrowser } from "../support/session.ts";

const newKey = () => generateKeyPairSync("rsa", { modulusLength: 2048 });
const pemOf = (key, more) => key.export({ format: "pem", type: "pkcs1", ...more });
const { privateKey, publicKey } = newKey();
const PEM = pemOf(privateKey);

function keysOf(installation) {
  const run = (words, input) => runCommand(installation, ["keys", ...words], {}, input);
  return {
    run: (...words) => run(words),
    bring: (content, ...flags) => run(["import", "-", ...flags], content),
    states: async () => (await run(["list"])).stdout.match(/(?<= {2})[a-z]+/g),
  };
}

test("on running nodes, the key signs at once in the redirect flow and OpenID Connect", async () => {
  const foyer = await startFoyer({}, await installForTest([...CLIENTS, ...openIdClients()]));
  const [nodes, browser] = [await parallelNodes(foyer), await signedInBrowser(foyer)];
  const idToken = async () => (await (await relyingParty(foyer, "wiki")).signIn(browser)).id_token;
  const earlier = await idToken();

  const keys = keysOf(foyer.installation);
  expect(await keys.bring(PEM, "--kid", "2019 main")).toEqual({
    code: 0,
    stdout: "2019 main\n",
    stderr: expect.stringContaining("fetches the JWKS again"),
  });
  for (const node of nodes) {
    for (const token of [(await node.signIn(browser.email)).json.token, await idToken()]) {
      expect((await jwtVerify(token, publicKey)).protectedHeader.kid).toBe("2019 main");
    }
    expect((await node.get("/auth/public-key.pem")).text).toBe(pemOf(publicKey, { type: "spki" }));
  }
  const jwks = (await foyer.get("/.well-known/jwks.json")).json;
  await jwtVerify(earlier, createLocalJWKSet(jwks));
  expect(await keys.states()).toEqual(["signing", "published", "next"]);
  expect(await foyer.db("audit_events").where({ kind: "key_imported" }).pluck("detail")).toEqual([
    "2019 main",
  ]);
  expect(await dumpDatabase(foyer.db)).not.toContain("PRIVATE KEY");

  expect(await keys.run("rotate")).toMatchObject({ stdout: `${jwks.keys[1].kid}\n`, stderr: "" });
});

test("a JWK keeps its kid before the first start, and no token of the old server opens Foyer", async () => {
  const installation = await installForTest([...CLIENTS, ...API_CLIENTS, ...openIdClients()]);
  const jwk = { ...privateKey.export({ format: "jwk" }), kid: "old" };
  writeFileSync(join(installation.folder, "key.json"), JSON.stringify(jwk));
  expect((await keysOf(installation).run("import", "key.json")).stdout).toBe("old\n");

  const foyer = await startFoyer({}, installation);
  const { id, token } = await foyer.newAccount();
  expect((await jwtVerify(token, publicKey)).protectedHeader.kid).toBe("old");
  const signed = (claims, typ) =>
    new SignJWT({ ...claimsOf(token), jti: randomUUID(), ...claims })
      .setProtectedHeader({ alg: "RS256", kid: "old", typ })
      .sign(privateKey);
  expect((await foyer.readAccount({ id, token: await signed({}, "JWT") })).status).toBe(401);

  const [api, app] = [asClient(foyer, "orders"), asClient(foyer, "wiki")];
  for (const more of [{}, { grant: "password" }, { grant: randomUUID() }, { aud: [ORDERS] }]) {
    const claims = { iss: foyer.url, aud: ORDERS, client_id: "wiki", ...more };
    const old = await signed(claims, "at+jwt");
    expect(await api.introspect(old)).toEqual({ active: false });
    expect((await app.post("/oidc/revoke", { token: old })).status).toBe(200);
  }
});

test("a second import changes nothing, takes a new ID or undoes a rotation, but revives no retired key", async () => {
  const keys = keysOf(await installForTest());
  const kid = (await keys.bring(PEM)).stdout.trim();
  const listed = await keys.run("list");
  expect(await keys.bring(PEM)).toMatchObject({ code: 0, stdout: `${kid}\n` });
  const taken = await keys.bring(pemOf(newKey().privateKey), `--kid=${kid}`);
  expect(taken).toMatchObject({ code: 1, stderr: expect.stringContaining("another key has") });
  expect(await keys.run("list")).toEqual(listed);

  await keys.bring(PEM, "--kid", "old");
  expect((await keys.run("retire", "--", kid)).stderr).toContain("still in the JWKS as: old");
  await keys.run("rotate");
  expect((await keys.bring(PEM)).stdout).toBe("old\n");
  expect((await keys.run("retire", "old")).stderr).toContain("this key signs new tokens");

  await keys.run("rotate");
  await keys.run("retire", "old");
  for (const flags of [[], ["--kid", "fresh"]]) {
    expect((await keys.bring(PEM, ...flags)).stderr).toContain("this key was retired");
  }
});

test("a refusal is one line without the key, and makes no database", async () => {
  const folder = folderWith({
    "old key.pem": pemOf(privateKey, { cipher: "aes-128-cbc", passphrase: "a passphrase" }),
    "key.pem": PEM,
  });
  for (const [words, message] of [
    [["old key.pem"], "run: openssl pkey -in 'old key.pem' | foyer keys import -"],
    [["key.pem", "--kid", ""], "--kid must be 1 to 200"],
    [[PEM], "not the key itself"],
    [["--", PEM], "not the key itself"],
  ]) {
    const { code, stderr } = await keysOf({ folder }).run("import", ...words);
    expect([code, ...stderr.split("\n")]).toEqual([1, expect.stringContaining(message), ""]);
  }
  expect(readdirSync(folder)).not.toContain("data");
});
