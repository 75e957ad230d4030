import { expect, test } from "vitest";
import {
  registerClient,
  removeClient,
  replaceClient,
} from "../../../src/core/features/administration/manage-clients.ts";
import { createGroup, setGroups } from "../../../src/core/features/administration/manage-groups.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { basic, claimsOf, PASSWORD, pathOf } from "../../support/api.ts";
import {
  API_CLIENTS,
  answerConsent,
  asClient,
  BILLING,
  edit,
  itemsOn,
  ORDERS,
  signInDevice,
  signInWithConsent,
} from "../../support/apis.ts";
import { CALLBACK } from "../../support/clients.ts";
import { useFoyer } from "../../support/foyer.ts";
import { allMailTo } from "../../support/mail.ts";
import { OPENID_SECRET, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import {
  alertOf,
  eventsOf,
  find,
  formOn,
  headingOf,
  linkOn,
  newBrowser,
  signedInBrowser,
} from "../../support/session.ts";

const third = { secret: OPENID_SECRET, redirectURIs: [REDIRECT_URI], thirdParty: true };
const MINUTES = "https://minutes.example";
const foyer = useFoyer({}, [
  ...API_CLIENTS,
  {
    clientID: "minutes",
    name: "Minutes",
    resource: MINUTES,
    thirdPartyAccess: true,
    allowedGroups: ["nobody"],
  },
  { clientID: "closed", ...third, allowedGroups: ["nobody"] },
  { clientID: "listed", ...third, resources: { [BILLING]: true, [ORDERS]: ["orders:read"] } },
]);

const READ = { resource: ORDERS, scope: "openid email orders:read" };
const ID = "Recognise you by your account’s ID";

async function scene(person) {
  const [app, browser] = [
    await relyingParty(foyer, "partner"),
    await signedInBrowser(foyer, person),
  ];
  const open = async (more = READ) => browser.follow(browser.get((await app.begin(more)).path));
  return { app, browser, open, signIn: (more = READ) => signInWithConsent(app, browser, more) };
}

async function withdraw(browser) {
  const address = linkOn(await browser.get("/account?section=apps"), "Withdraw");
  return browser.post(address);
}

test("the page follows Foyer's own sign-in, and names the app, its host and each scope", async () => {
  const [app, person] = [await relyingParty(foyer, "partner"), await foyer.newAccount()];
  const browser = newBrowser(foyer);
  const scope = "openid email orders:read orders:write orders:refund unknown";
  const { path, finish } = await app.begin({ resource: ORDERS, scope });
  const signIn = await browser.follow(browser.get(path));
  expect(signIn.text).not.toContain("Partner");

  const page = await browser.follow(
    browser.post(formOn(signIn), { email: person.email, password: PASSWORD }),
  );
  expect(headingOf(page)).toBe("Allow Partner & Co to use your account?");
  expect(find(page, /class="access-host">([^<]+)/)).toBe("wiki.example");
  expect(itemsOn(page)).toEqual([
    ID,
    "See your email address",
    "See your orders",
    "Place <orders>",
  ]);
  const tokens = await finish((await answerConsent(browser, page)).location);
  expect(tokens.scope).toBe("orders:read orders:write");
  const given = (await eventsOf(foyer, person.id)).filter(({ kind }) =>
    /consent|refused/.test(kind),
  );
  expect(given).toMatchObject([{ kind: "consent_given", client_id: "partner" }]);
});

test("a denial goes back to the app, and leaves nothing", async () => {
  const { browser, open } = await scene();
  expect((await answerConsent(browser, await open(), "deny")).sent.error).toBe("access_denied");
  expect((await open({ ...READ, prompt: "none" })).sent.error).toBe("consent_required");
  expect((await browser.get("/account?section=apps")).text).not.toContain("Apps with access");
});

test("consent is remembered for the account, and asked again for more or on demand", async () => {
  const { app, browser, open, signIn } = await scene();
  await signIn();
  const elsewhere = newBrowser(foyer);
  await elsewhere.signIn(browser);
  expect((await app.signIn(elsewhere, { ...READ, prompt: "none" })).scope).toBe("orders:read");
  expect((await open({ scope: "openid" })).sent.code).toBeDefined();

  for (const more of [
    { scope: "openid profile" },
    { ...READ, scope: "openid orders:write" },
    { ...READ, prompt: "consent" },
  ]) {
    const page = await open(more);
    expect(itemsOn(page)).toContain(ID);
    expect((await answerConsent(browser, page)).sent.code).toBeDefined();
  }
  const all = { resource: ORDERS, scope: "openid email profile orders:read orders:write" };
  expect((await open(all)).sent.code).toBeDefined();
  expect(itemsOn(await (await scene()).open())).toContain(ID);
});

test("a scope that a new permission opens takes a new consent", async () => {
  const { app, browser, open, signIn } = await scene();
  const asked = { resource: ORDERS, scope: "openid orders:read orders:refund" };
  const tokens = await signIn(asked);
  const shownBefore = await open({ ...asked, prompt: "consent" });
  await edit(foyer, browser, { permissions: ["refunds"] });
  expect((await app.refresh(tokens)).scope).toBe("orders:read");

  const again = await answerConsent(browser, shownBefore);
  expect(alertOf(again)).toMatch(/^Nothing has been allowed yet/);
  expect(itemsOn(again)).toContain("Refund orders");
});

test("a form that is forged, or was shown to another account, allows nothing", async () => {
  const { browser, open } = await scene();
  const page = await open();
  const fields = { decision: "allow", foyer_stamp: find(page, /"foyer_stamp" value="([^"]+)"/) };
  const address = formOn(page);
  const answers = [
    await browser.post(address, { ...fields, foyer_csrf: "x".repeat(43) }),
    await browser.post(address, fields, { origin: "https://wiki.example" }),
    await browser.get(`${address}?${new URLSearchParams(fields)}`),
    await (await signedInBrowser(foyer)).post(address, fields),
  ];
  await browser.signIn(await foyer.newAccount());
  answers.push(await browser.post(address, fields));
  expect(answers.map(({ location }) => location)).toEqual(Array(5).fill(null));
  expect((await open({ ...READ, prompt: "none" })).sent.error).toBe("consent_required");
});

test("a third party learns only what was consented to", async () => {
  const { app, browser, signIn } = await scene({ permissions: ["refunds", "*", "secret-project"] });
  const { group } = await createGroup(foyer.core, OPERATOR, "Board");
  await setGroups(foyer.core, OPERATOR, browser.id, () => [group.id]);

  const plain = await signIn({ scope: "openid profile" });
  expect(await app.userInfo(plain)).toEqual({ sub: browser.id, locale: "en" });
  expect(JSON.stringify(plain.claims())).not.toMatch(/Board|@/);

  const { access_token } = await signIn({ resource: ORDERS, scope: "openid orders:refund" });
  const told = { permissions: ["refunds"], groups: [] };
  expect(claimsOf(access_token)).toMatchObject(told);
  expect(await asClient(foyer, "partner").introspect(access_token)).toMatchObject(told);

  const wider = await signIn({ resource: ORDERS, scope: "openid groups orders:read" });
  expect(claimsOf(wider.access_token)).toMatchObject({ permissions: [], groups: ["Board"] });
  expect(wider.claims().groups).toEqual(["Board"]);
});

test("withdrawing ends that app's tokens on every device, for good, and nobody else's", async () => {
  const [{ app, browser, signIn }, neighbour] = [await scene(), await scene()];
  const store = await relyingParty(foyer, "store");
  const allow = (page) => answerConsent(browser, page);
  const device = await signInDevice(foyer, "partner", browser, READ, allow);
  const ended = [device.tokens, await signIn(), await signIn({ scope: "openid" })];
  const spared = [await neighbour.signIn(), await store.signIn(browser, READ)];
  const isActive = async ({ access_token }) =>
    (
      await asClient(foyer, access_token.includes(".") ? "orders" : "partner").introspect(
        access_token,
      )
    ).active;
  const activity = (all) => Promise.all(all.map(isActive));
  expect(await activity(ended)).toEqual([true, true, true]);

  const page = await browser.get("/account?section=apps");
  expect(page.text).toContain("Orders API: See your orders");
  expect((await neighbour.browser.post(linkOn(page, "Withdraw"))).status).toBe(404);
  expect((await withdraw(browser)).status).toBe(303);
  await signIn();
  expect(await activity([...ended, ...spared])).toEqual([false, false, false, true, true]);
  await expect(app.refresh(ended[1])).rejects.toMatchObject({ error: "invalid_grant" });
});

test("a consent does not outlive a new password, as a thief may have given it", async () => {
  const { browser, open, signIn } = await scene();
  await signIn();
  await browser.post("/account/password", { password: "eight candles on the stair" });
  expect((await open({ ...READ, prompt: "none" })).sent.error).toBe("consent_required");
});

test("no grant that races with a withdrawal outlives it", async () => {
  const { browser, open, signIn } = await scene();
  await signIn();
  await Promise.all([open(), open(), withdraw(browser), open(), open(), open()]);
  const { id } = await foyer.db("accounts").where({ uuid: browser.id }).first();
  const grants = foyer.db("tokens").where({ account_id: id, purpose: "grant", ended_at: null });
  expect(await grants).toEqual([]);
});

test("it reaches only APIs with thirdPartyAccess, and whom it does not admit is not asked", async () => {
  const { browser, open } = await scene();
  const openAs = async (clientID, more) =>
    browser.follow(browser.get((await (await relyingParty(foyer, clientID)).begin(more)).path));
  for (const resource of [BILLING, foyer.url]) {
    expect((await open({ resource })).sent.error).toBe("invalid_target");
    expect((await openAs("listed", { resource })).sent.error).toBe("invalid_target");
  }
  const narrowed = await openAs("listed", {
    resource: ORDERS,
    scope: "openid orders:read orders:write",
  });
  expect(itemsOn(narrowed)).toEqual([ID, "See your orders"]);
  expect((await openAs("closed")).status).toBe(403);
});

test("it cannot take a password, stand behind a proxy, or sign a browser out unasked", async () => {
  const { browser, signIn } = await scene();
  const credentials = { email: browser.email, password: PASSWORD };
  for (const route of ["login", "signup", "password-reset", "account"]) {
    const { json } = await foyer.postJson(
      `/auth/${route}?clientID=partner`,
      credentials,
      basic("partner", OPENID_SECRET),
    );
    expect(JSON.stringify(json), route).toContain("third party");
  }
  const guarded = { "x-forwarded-proto": "https", "x-forwarded-host": "wiki.example" };
  expect(
    (await browser.get("/auth/check?clientID=partner", { headers: guarded })).status,
  ).toBeGreaterThanOrEqual(400);

  const page = await browser.get(`/oidc/logout?id_token_hint=${(await signIn()).id_token}`);
  expect(page.text).toContain("op.logoutForm");
  expect(page.text).not.toContain("data-press");
});

test("a client that becomes a third party loses its tokens, and a later one of its ID has no consent", async () => {
  const definition = { clientID: "turncoat", ...third };
  await registerClient(foyer.core, OPERATOR, {
    ...definition,
    thirdParty: false,
    callbackURL: CALLBACK,
  });
  const [app, browser] = [await relyingParty(foyer, "turncoat"), await signedInBrowser(foyer)];
  const tokens = await app.signIn(browser);
  const credentials = { email: browser.email, password: PASSWORD };
  const { token } = (await foyer.postJson("/auth/login?clientID=turncoat", credentials)).json;

  await replaceClient(foyer.core, OPERATOR, "turncoat", definition);
  expect(await app.isActive(tokens.access_token)).toBe(false);
  expect((await foyer.readAccount({ id: browser.id, token })).status).toBe(401);

  await signInWithConsent(app, browser);
  await removeClient(foyer.core, OPERATOR, "turncoat");
  await registerClient(foyer.core, OPERATOR, definition);
  const { href } = await app.begin({ prompt: "none" });
  expect((await browser.get(pathOf(href))).sent.error).toBe("consent_required");
});

test("its tokens are active to nobody but itself and the API that they are for", async () => {
  const { signIn } = await scene();
  const askersOf = async ({ access_token }) => {
    const askers = ["partner", "orders", "billing", "store"];
    const answers = await Promise.all(
      askers.map((id) => asClient(foyer, id).introspect(access_token)),
    );
    return askers.filter((_, n) => answers[n].active);
  };
  expect(await askersOf(await signIn())).toEqual(["partner", "orders"]);
  expect(await askersOf(await signIn({ scope: "openid" }))).toEqual(["partner"]);
});

test("its sign-in page is Foyer's own, and no warning to the owner bears its name", async () => {
  const [browser, person] = [newBrowser(foyer), await signedInBrowser(foyer)];
  const page = await browser.follow(
    browser.get("/oidc/authorize?client_id=partner&response_type=code&scope=openid"),
  );
  expect(page.text).toMatch(/<img[^>]*icon\.svg/);
  expect(page.text).not.toContain("Back to");

  await signInWithConsent(await relyingParty(foyer, "partner"), person);
  await person.post("/account/recovery-key");
  const mails = await allMailTo(foyer, person.email);
  expect(mails.at(-1).subject).toContain("Foyer");
});

test("it cannot probe for a permission or a group, and whoever lacks one is told by Foyer", async () => {
  const [lacking, holding] = [await scene(), await scene({ permissions: ["refunds"] })];
  const refund = { resource: ORDERS, scope: "orders:refund", nonce: undefined };
  const errors = [
    await lacking.open({ ...refund, prompt: "none" }),
    await holding.open({ ...refund, prompt: "none" }),
    await holding.open({ resource: MINUTES, prompt: "none" }),
  ].map(({ sent }) => `${sent.error}: ${sent.error_description}`);
  expect([...new Set(errors)]).toEqual([expect.stringContaining("consent_required")]);

  for (const [asked, api] of [
    [refund, "Orders API"],
    [{ resource: MINUTES }, "Minutes"],
  ]) {
    const page = await lacking.open(asked);
    expect([page.status, headingOf(page)]).toEqual([403, expect.stringContaining(api)]);
    const back = await lacking.browser.follow(lacking.browser.get(linkOn(page, "Back to Partner")));
    expect(back.sent.error).toBe("access_denied");
  }
});

test("a redirect URI that is removed during a request gets no answer", async () => {
  const definition = { clientID: "mover", ...third };
  await registerClient(foyer.core, OPERATOR, definition);
  const [app, browser] = [await relyingParty(foyer, "mover"), await signedInBrowser(foyer)];
  const open = async () => browser.follow(browser.get((await app.begin()).path));
  const [shown, allowed] = [await open(), await open()];
  const foyer_stamp = find(allowed, /"foyer_stamp" value="([^"]+)"/);
  const resume = await browser.post(formOn(allowed), { decision: "allow", foyer_stamp });

  await replaceClient(foyer.core, OPERATOR, "mover", { ...definition, redirectURIs: [CALLBACK] });
  expect(await answerConsent(browser, shown)).toMatchObject({ status: 400, location: null });
  expect(await browser.follow(resume)).toMatchObject({ status: 400, location: null });
});
