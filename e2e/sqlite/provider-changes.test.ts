import { expect, test } from "vitest";
import {
  registerClient,
  replaceClient,
} from "../../src/core/features/administration/manage-clients.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { loadFileClients } from "../../src/core/services/clients/clients-file.ts";
import { findStoredClient } from "../../src/core/services/clients/store.ts";
import { loadSettings } from "../../src/platform/settings/settings.ts";
import { CALLBACK } from "../support/clients.ts";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { addNode, useFoyer } from "../support/foyer.ts";
import { expectCallback } from "../support/problems.ts";
import { adminBrowser, newBrowser, signedInBrowser } from "../support/session.ts";
import { openIdUser, startOpenIdProvider } from "../support/stand-ins/openid.ts";
import { comeBack } from "../support/stand-ins/visit.ts";

// `foyer` does not have the provider, and a further node on its database does.

const corp = await startOpenIdProvider("corp", { LABEL: "Corp SSO" });
const foyer = useFoyer();

const turningOff = (clientID, ...disableStrategies) => ({
  clientID,
  callbackURL: CALLBACK,
  config: { disableStrategies },
});
const disabledAt = async (clientID) =>
  (await findStoredClient(foyer.db, clientID)).disabledStrategies.toSorted();
const boxesOn = ({ text }) => text.match(/(?<=name="strategies"[^>]* value=")\w+/g);

test("the clients file and the command take a provider's name, and no typo", async () => {
  const load = (name) => {
    const folder = folderWith({ "clients.json": JSON.stringify([turningOff("app", name)]) });
    return loadFileClients(loadSettings(corp.env, folder)).get("app");
  };
  expect(load("corp").disabledStrategies).toEqual(["corp"]);
  expect(() => load("crop")).toThrow(/:1:\d+: config.disableStrategies.0 must be one of .*corp/);

  const words = ["client", "create", "by-command", "--disable-strategy", "corp"];
  expect(await runCommand(foyer.installation, words, corp.env)).toMatchObject({ code: 0 });
  expect(await disabledAt("by-command")).toEqual(["corp"]);
});

test("a client turns a provider off, and keeps that once the provider is removed", async () => {
  const node = await addNode(foyer, corp.env);
  const definition = turningOff("wiki", "corp", "apple");
  expect(await registerClient(foyer.core, OPERATOR, definition)).toMatchObject({ ok: false });
  expect(await registerClient(node.core, OPERATOR, definition)).toMatchObject({ ok: true });
  expect((await node.get("/auth/login?clientID=shop")).text).toContain("Corp SSO");
  expect((await node.get("/auth/login?clientID=wiki")).text).not.toContain("Corp SSO");
  expectCallback(await node.get("/auth/corp?clientID=wiki"), { error: "auth_error" });

  const edit = "/admin/client/edit?id=wiki";
  expect(boxesOn(await (await adminBrowser(node)).get(edit))).toContain("corp");
  const admin = await adminBrowser(foyer);
  const boxes = boxesOn(await admin.get(edit));
  expect(boxes).toContain("google");
  expect(boxes.filter((name) => ["corp", "apple", "github"].includes(name))).toEqual([]);

  const strategies = boxes.filter((name) => name !== "google");
  await admin.post(edit, { callbackURL: CALLBACK, tokenMethod: "query", strategies });
  expect(await disabledAt("wiki")).toEqual(["apple", "corp", "google"]);
  const withTypo = turningOff("wiki", "corp", "crop");
  expect(await replaceClient(foyer.core, OPERATOR, "wiki", withTypo)).toMatchObject({
    path: ["config", "disableStrategies", 1],
  });
});

test("an identity at a removed provider still shows, and can be disconnected", async () => {
  const [node, user] = [await addNode(foyer, corp.env), openIdUser()];
  const before = await signedInBrowser(node);
  await comeBack(node, before, before.post("/auth/corp?clientID=foyer:self&connect=1"), user);

  const { token } = (await foyer.signIn(before.email)).json;
  expect((await foyer.readAccount({ id: before.id, token })).json.openID).toMatchObject([
    { iss: "corp", sub: user.sub },
  ]);
  const inConsole = await (await adminBrowser(foyer)).get(`/admin/accounts/${before.id}`);
  expect(inConsole.text).toMatch(new RegExp(`<bdi>corp</bdi>.{0,100}${user.email}`, "s"));

  const owner = newBrowser(foyer);
  await owner.signIn(before);
  expect((await owner.get("/account?section=security")).text).toContain("/account/corp/disconnect");
  await owner.post("/account/corp/disconnect");
  expect((await owner.get("/account?section=security")).text).not.toContain("corp");
  expect((await owner.get("/account/nobody/disconnect")).status).toBe(404);
});
