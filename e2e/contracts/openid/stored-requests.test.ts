import { expect, test } from "vitest";
import { insertMemberships } from "../../../src/core/services/groups/member-store.ts";
import { DAY, HOUR, MINUTE } from "../../../src/platform/clock.ts";
import { useFoyer } from "../../support/foyer.ts";
import { openIdClients, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { formOn, newBrowser, signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer({}, openIdClients());

/** The answer to a request, with the size and the lifetime of what it has stored. */
async function storedBy(send) {
  await foyer.db("openid_records").delete();
  const answer = await send();
  const rows = await foyer.db("openid_records");
  const bytes = rows.reduce((sum, row) => sum + row.sealed_payload.length, 0);
  const keptFor = Math.max(0, ...rows.map((row) => row.expires_at - foyer.clock.now()));
  return { ...answer, bytes, keptFor };
}

async function authorize(more) {
  const { path } = await (await relyingParty(foyer, "wiki")).begin(more);
  return storedBy(() => foyer.get(path));
}

const askForDevice = (more, headers) =>
  storedBy(() =>
    foyer.postForm("/oidc/device-authorization", { client_id: "tv", ...more }, headers),
  );

test("a state of 2 KB waits a day for the sign-in, and comes back whole", async () => {
  const state = "CfDJ8".padEnd(2200, "a_-");
  expect(await authorize({ state })).toMatchObject({ status: 303, keptFor: DAY });

  const [person, browser] = [await signedInBrowser(foyer), newBrowser(foyer)];
  const { path } = await (await relyingParty(foyer, "wiki")).begin({ state });
  const page = await browser.follow(browser.get(path));
  const { email, password } = person;
  const { sent } = await browser.follow(browser.post(formOn(page), { email, password }));
  expect(sent).toMatchObject({ state, code: expect.any(String) });
});

test("the largest request takes under 12 KB, for an hour", async () => {
  const { status, bytes, keptFor } = await authorize({ state: "x".repeat(7800) });
  expect([status, keptFor]).toEqual([303, HOUR]);
  expect(bytes).toBeLessThan(12_000);
});

test.each([
  ["nonce", "x".repeat(8000)],
  ["login_hint", "\x01".repeat(1400)],
  ["acr_values", "x".repeat(8000)],
])("too long a %s goes back to the app, and nothing is stored", async (name, value) => {
  const { location, sent, bytes } = await authorize({ [name]: value, state: "kept" });
  expect([location.split("?")[0], bytes]).toEqual([REDIRECT_URI, 0]);
  expect(sent).toMatchObject({ error: "invalid_request", state: "kept" });
  expect(sent.error_description).toContain(`the limit is 8000. Shorten ${name}`);
});

test("too long a state is refused on the spot, at a logout too", async () => {
  const state = "x".repeat(8001);
  const logOut = () => foyer.get(`/oidc/logout?state=${state}`, { accept: "application/json" });
  const [page, json] = [await authorize({ state }), await storedBy(logOut)];
  expect(page).toMatchObject({ status: 400, bytes: 0, text: expect.stringContaining("Shorten") });
  expect(json).toMatchObject({ status: 400, bytes: 0, json: { error: "invalid_request" } });
});

test("a device's request takes under 5 KB, whatever its headers hold", async () => {
  const agent = { "user-agent": '"'.repeat(10_000) };
  const { status, bytes, keptFor } = await askForDevice(
    { nonce: "x".repeat(1980), scope: "openid" },
    agent,
  );
  expect([status, keptFor]).toEqual([200, 10 * MINUTE]);
  expect(bytes).toBeLessThan(5000);
  expect(await askForDevice({ login_hint: "x".repeat(50_000) })).toMatchObject({
    status: 400,
    json: {
      error: "invalid_request",
      error_description: expect.stringContaining("the limit is 2000"),
    },
    bytes: 0,
  });
});

test("an ID token of any size is a hint, and only its subject is stored", async () => {
  const browser = await signedInBrowser(foyer);
  const { id } = await foyer.db("accounts").where({ uuid: browser.id }).first("id");
  const groups = Array.from({ length: 110 }, (_, index) => ({
    groupID: null,
    name: `${index}`.padEnd(60, "g"),
  }));
  await foyer.db.transaction((trx) => insertMemberships(trx, [{ id, groups }], foyer.clock.now()));
  const { id_token } = await (await relyingParty(foyer, "wiki")).signIn(browser);
  const { status, bytes, keptFor } = await authorize({ id_token_hint: id_token });
  expect([id_token.length > 8000, status, keptFor]).toEqual([true, 303, DAY]);
  expect(bytes).toBeLessThan(2000);
});
