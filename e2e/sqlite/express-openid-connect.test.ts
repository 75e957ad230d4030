import { createServer } from "node:http";
import express from "express";
import { auth } from "express-openid-connect";
import { expect, onTestFinished, test } from "vitest";
import { editAccount } from "../../src/core/features/account/edit-account.ts";
import { registerClient } from "../../src/core/features/administration/manage-clients.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { apiAt, pathOf } from "../support/api.ts";
import { read } from "../support/docs.ts";
import { useFoyer } from "../support/foyer.ts";
import { logoutsSent } from "../support/logout-receiver.ts";
import { closeServer, listenOnLoopback } from "../support/machine.ts";
import { newBrowser, signedInBrowser } from "../support/session.ts";

const SECRET = "a-secret-that-is-long-enough-for-both";

const foyer = useFoyer();

function memoryStore() {
  const entries = new Map();
  return {
    get: async (key) => entries.get(key),
    set: async (key, value) => void entries.set(key, value),
    destroy: async (key) => void entries.delete(key),
  };
}

async function startApp(clientID, backchannelLogout) {
  const app = express();
  const server = createServer(app);
  const baseURL = `http://127.0.0.1:${await listenOnLoopback(server)}`;
  onTestFinished(() => closeServer(server));
  await registerClient(foyer.core, OPERATOR, {
    clientID,
    secret: SECRET,
    redirectURIs: [`${baseURL}/callback`],
    backchannelLogoutURI: `${baseURL}/backchannel-logout`,
  });
  app.use(
    auth({
      issuerBaseURL: foyer.url,
      baseURL,
      clientID,
      clientSecret: SECRET,
      secret: SECRET,
      authorizationParams: { response_type: "code", scope: "openid profile email" },
      backchannelLogout,
    }),
  );
  app.get("/", (request, response) => response.send(request.oidc.user.sub));

  /** Signs in, and returns a function that tells whom the app takes that browser for. */
  return async function enter(browser) {
    const atApp = newBrowser(apiAt(baseURL));
    const back = await browser.follow(browser.get(pathOf((await atApp.get("/")).location)));
    await atApp.get(pathOf(back.location));
    return async () => {
      const { status, text } = await atApp.get("/");
      return status === 200 ? text : undefined;
    };
  };
}

test("express-openid-connect drops a session at a logout and at a block", async () => {
  const enter = await startApp("plain", { store: memoryStore() });
  const [person, bystander] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
  const [first, other] = [await enter(person), await enter(bystander)];
  expect(await first()).toBe(person.id);
  await person.post("/account/sign-out");
  await logoutsSent(foyer);
  expect(await first()).toBeUndefined();

  await person.signIn(person);
  const second = await enter(person);
  expect(await second()).toBe(person.id);
  await editAccount(foyer.core, OPERATOR, person.id, { state: "blocked" });
  await logoutsSent(foyer);
  expect([await second(), await other()]).toEqual([undefined, bystander.id]);
});

test("with the hook from the docs, it keeps the person's other browser", async () => {
  const page = read("docs/guides/logout.md");
  const options = /```js\nbackchannelLogout: (.*?),\n```/s.exec(page)[1];
  const enter = await startApp("exact", new Function("store", `return ${options}`)(memoryStore()));
  const [person, laptop] = [await signedInBrowser(foyer), newBrowser(foyer)];
  await laptop.signIn(person);
  const [here, there] = [await enter(person), await enter(laptop)];
  await person.post("/account/sign-out");
  await logoutsSent(foyer);
  expect([await here(), await there()]).toEqual([undefined, person.id]);
});
