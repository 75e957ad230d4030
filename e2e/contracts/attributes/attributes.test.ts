import { beforeAll, describe, expect, test, vi } from "vitest";
import { editValues } from "../../../src/core/features/attributes/edit-values.ts";
import { editAttribute } from "../../../src/core/features/attributes/manage-attributes.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { claimsOf, newEmail, PASSWORD, pathOf, times } from "../../support/api.ts";
import { API_CLIENTS, ORDERS } from "../../support/apis.ts";
import { defineAttributes, storedValues } from "../../support/attributes.ts";
import { newBackend } from "../../support/backend.ts";
import { CALLBACK } from "../../support/clients.ts";
import { askForCodeIn } from "../../support/email-code.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { OPENID_SECRET, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { googleUser } from "../../support/providers.ts";
import {
  adminBrowser,
  errorAt,
  eventsOf,
  headingOf,
  newBrowser,
  signedInBrowser,
} from "../../support/session.ts";
import { statementsOf } from "../../support/statements.ts";
import { sendForm, valuesOn } from "../../support/tasks.ts";
import { visitProvider } from "../../support/upstream.ts";

const CONSOLE = "/admin/settings/attributes";
const ASKING = "A few more details";
const claims = ["name", "team", "plan", "news"];
const openId = { secret: OPENID_SECRET, redirectURIs: [REDIRECT_URI], resources: [ORDERS] };
const foyer = useFoyer({ FOYER_EMAIL_CODE: "on" }, [
  API_CLIENTS[0],
  { clientID: "told", callbackURL: CALLBACK, claims, ...openId },
  { clientID: "untold", ...openId },
]);

const setValues = ({ id }, values) =>
  editValues(foyer.core, OPERATOR, { uuid: id, editor: "administrators" }, values);
const signUpAsProgram = (email, more) =>
  foyer.postJson("/auth/signup?clientID=told", { email, password: PASSWORD, ...more });

test("while none is defined, nothing shows and no sign-up or sign-in asks for one", async () => {
  const [email, browser, texts] = [newEmail(), newBrowser(foyer), []];
  const statements = await statementsOf(foyer, async () => {
    const { token } = (await signUpAsProgram(email, { attributes: "of another kind" })).json;
    await browser.signIn({ email });
    const resource = await foyer.readAccount({ id: claimsOf(token).sub, token });
    texts.push((await browser.get("/account")).text, resource.text);
  });

  expect(statements.filter((sql) => /attribute_/.test(sql))).toEqual([]);
  expect(texts.join()).not.toMatch(/attributes|profile\/details/);
  expect((await browser.get("/account/profile/details")).status).toBe(404);
});

describe("with attributes", () => {
  beforeAll(() => defineAttributes(foyer));

  test("the sign-up page asks, refuses at each field, and keeps what was typed", async () => {
    const [browser, email] = [newBrowser(foyer), newEmail()];
    const page = await browser.get("/auth/signup?clientID=told");
    expect(page.text).toContain("Team &lt;b&gt;{name}");
    expect(Object.keys(valuesOn(page)).filter((name) => name.startsWith("attr"))).toEqual([
      "attributes.team",
      "attributes.news",
    ]);
    const person = { email, password: PASSWORD, "attributes.news": "false" };
    const refused = await sendForm(browser, page, person);
    expect([errorAt(refused, "attributes.team"), valuesOn(refused)["attributes.news"]]).toEqual([
      "Fill this in.",
      "false",
    ]);
    const greedy = await sendForm(browser, refused, {
      ...person,
      "attributes.team": "A",
      "attributes.plan": "Gold",
    });
    expect([greedy.status, await foyer.db("accounts").where({ email })]).toEqual([400, []]);

    const { sent } = await sendForm(browser, greedy, { ...person, "attributes.team": " Sales " });
    expect(claimsOf(sent.token)).toMatchObject({ team: "Sales", news: false, email });
  });

  test("a program may send them, and one that does not is not held up", async () => {
    const email = newEmail();
    const detailFor = async (attributes) =>
      (await signUpAsProgram(email, { attributes })).json.detail;
    expect(await detailFor({ team: "A", plan: "Gold" })).toBe(
      "attributes.plan can be set only by an administrator",
    );
    expect(await detailFor({ teem: { a: 1 } })).toBe(
      "attributes.team is required; attributes.teem is not defined",
    );
    expect(await detailFor(["A"])).toMatch(/must be an object/);
    expect(
      claimsOf((await signUpAsProgram(email, { attributes: { team: "A" } })).json.token).team,
    ).toBe("A");

    const released = await foyer.newAccount();
    expect((await foyer.signIn(released.email)).status).toBe(200);
    const browser = newBrowser(foyer);
    expect(headingOf(await browser.follow(browser.signIn(released)))).toBe(ASKING);
  });

  const WITHOUT_FORM = {
    async "a provider"(browser, email) {
      const { callback, cookie } = await visitProvider(
        foyer,
        "/auth/google?clientID=told",
        googleUser({ email }),
      );
      browser.cookies.set(...cookie.split("="));
      return browser.get(callback);
    },
    async "a mailed code"(browser, email) {
      const { page, code } = await askForCodeIn(browser, foyer, email, "clientID=told");
      return browser.post(pathOf(page), { code });
    },
  };

  test.each(Object.keys(WITHOUT_FORM))(
    "a sign-up with %s is asked afterwards, once",
    async (way) => {
      const [browser, email] = [newBrowser(foyer), newEmail()];
      const page = await browser.follow(WITHOUT_FORM[way](browser, email));
      expect([headingOf(page), await browser.isSignedIn()]).toEqual([ASKING, false]);
      const refused = await sendForm(browser, page, { "attributes.team": "x".repeat(201) });
      expect(errorAt(refused, "attributes.team")).toMatch(/200/);
      const { sent } = await sendForm(browser, refused, { "attributes.team": "Ops" });
      expect([claimsOf(sent.token).team, await storedValues(foyer, email)]).toEqual([
        "Ops",
        { team: "Ops" },
      ]);
      const prompts = foyer
        .db("attribute_prompts")
        .join("accounts", "id", "account_id")
        .where({ email });
      expect(await prompts).toEqual([]);
    },
  );

  test("every kind of token has those that its client's claims name, and no others", async () => {
    const browser = await signedInBrowser(foyer);
    await setValues(browser, { team: "Sales", plan: "Gold", born: "1960-01-02" });
    async function seenBy(clientID) {
      const app = await relyingParty(foyer, clientID);
      const tokens = await app.signIn(browser, { scope: "openid" });
      const forApi = await app.signIn(browser, { scope: "openid orders:read", resource: ORDERS });
      const all = [tokens.claims(), await app.userInfo(tokens), claimsOf(forApi.access_token)];
      return all.map(({ team, plan, born, news }) => ({ team, plan, born, news }));
    }
    expect(await seenBy("told")).toEqual(Array(3).fill({ team: "Sales", plan: "Gold" }));
    expect(await seenBy("untold")).toEqual([{}, {}, {}]);
  });

  test("a person edits theirs on the account page, and an administrator all in the console", async () => {
    const [person, admin] = [await signedInBrowser(foyer), await adminBrowser(foyer)];
    const inConsole = await admin.get(`/admin/accounts/${person.id}/attributes`);
    await sendForm(admin, inConsole, { "attributes.team": "Ops", "attributes.plan": "Free" });

    const page = await person.get("/account/profile/details");
    const bad = await sendForm(person, page, {
      "attributes.team": "",
      "attributes.born": "2026-02-30",
      "attributes.seat_count": "1,5",
    });
    expect(
      ["team", "born", "seat_count"].map((name) => errorAt(bad, `attributes.${name}`)),
    ).toEqual([
      "Fill this in.",
      "Enter a date, like 2026-05-31.",
      "Enter a number, like 12 or 0.5.",
    ]);
    await sendForm(person, page, {
      "attributes.born": "1960-01-02",
      "attributes.seat_count": "0",
      "attributes.plan": "Gold",
    });
    expect(await storedValues(foyer, person.email)).toEqual({
      team: "Ops",
      plan: "Free",
      born: "1960-01-02",
      seat_count: 0,
    });
    expect((await eventsOf(foyer, person.id)).at(-1)).toMatchObject({
      kind: "profile_changed",
      detail: "born, seat_count",
    });
    expect((await person.get("/account")).text).toMatch(/January 2, 1960.*Free/s);
    expect((await admin.get(`/admin/accounts/${person.id}`)).text).toContain("January 2, 1960");
    expect((await person.get(`/admin/accounts/${person.id}/attributes`)).status).toBe(403);

    const stale = await sendForm(admin, inConsole, { "attributes.news": "true" });
    expect([stale.status, (await storedValues(foyer, person.email)).born]).toEqual([
      409,
      "1960-01-02",
    ]);
  });

  test("the account resource has them, and a person's own token sets none of an administrator's", async () => {
    const backend = await newBackend(foyer);
    const person = { email: newEmail(), password: PASSWORD };
    expect(
      (await backend.post("/account", { ...person, attributes: { plan: "Tin" } })).status,
    ).toBe(400);
    const { json: made } = await backend.post("/account", {
      ...person,
      attributes: { plan: "Free", news: true },
    });
    const path = `/account?accountID=${made.accountID}`;
    const own = callerWith(foyer, (await foyer.signIn(person.email)).json.token);

    const edited = await own.put(path, { attributes: { plan: "Gold", news: null, seat_count: 3 } });
    expect(edited.json.attributes).toEqual({ plan: "Free", seat_count: 3 });
    const refused = await backend.put(path, { name: "Ada", attributes: { seat_count: "many" } });
    expect([refused.status, (await own.get(path)).json.name]).toEqual([400, null]);
    expect((await backend.put(path, { attributes: { plan: "Gold" } })).json.attributes.plan).toBe(
      "Gold",
    );

    await backend.put(path, { state: "deleted" });
    const { id } = await foyer.db("accounts").where({ uuid: made.accountID }).first();
    expect(await foyer.db("attribute_values").where({ account_id: id })).toEqual([]);
  });

  test("a definition changes only as far as every value fits, and takes its values with it", async () => {
    const [admin, person] = [await newAdmin(foyer), await foyer.newAccount()];
    const path = "/attribute?name=size";
    const answers = await times(2, () => admin.post("/attribute", { name: "size" }));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409]);
    expect((await admin.post("/attribute", { name: "SeatCount" })).status).toBe(409);
    expect((await callerWith(foyer, person.token).delete(path)).status).toBe(401);
    await setValues(person, { size: "12" });

    expect((await admin.put(path, { type: "number" })).json.detail).toMatch(
      /^1 account has the value "12"/,
    );
    expect((await admin.put(path, { name: "other" })).json.detail).toBe("name cannot be changed");
    expect((await admin.put(path, { type: "choice", choices: ["12", "14"] })).status).toBe(200);
    expect((await admin.put(path, { choices: ["14"] })).status).toBe(409);
    const { json: read } = await admin.get(path);
    expect(read).toMatchObject({
      accounts: 1,
      choices: ["12", "14"],
      editableBy: "administrators",
    });
    expect((await admin.put(path, { ...read, label: "Size" })).json.label).toBe("Size");

    await Promise.all([
      editAttribute(foyer.core, OPERATOR, "size", { choices: ["12"] }),
      setValues(person, { size: "14" }),
    ]);
    expect((await admin.get(path)).json.choices).toContain(
      (await storedValues(foyer, person.email)).size,
    );

    const client = { clientID: "sized", claims: ["size"] };
    expect((await admin.post("/client", { ...client, claims: ["sise"] })).json.detail).toMatch(
      /must be one of .*size/,
    );
    expect((await admin.post("/client", client)).status).toBe(201);
    expect((await admin.delete(path)).status).toBe(204);
    expect((await admin.put("/client?clientID=sized", { ...client, name: "Kept" })).status).toBe(
      200,
    );
    await admin.post("/attribute", { name: "size" });
    expect(await storedValues(foyer, person.email)).toEqual({});
    await admin.delete(path);
  });

  test("the console refuses a definition at its field, and says what a deletion takes", async () => {
    const admin = await adminBrowser(foyer);
    const bad = await admin.post(`${CONSOLE}/new`, { name: "sub", label: "Kept" });
    expect([errorAt(bad, "name"), valuesOn(bad).label]).toEqual([
      expect.stringMatching(/reserved/),
      "Kept",
    ]);
    await setValues(admin, { plan: "Gold" });
    const inUse = await sendForm(admin, await admin.get(`${CONSOLE}/plan/edit`), {
      choices: "Free",
    });
    expect(errorAt(inUse, "choices")).toMatch(/the value "Gold"/);
    expect((await admin.get(`${CONSOLE}/plan/delete`)).text).toMatch(
      /from \d+ accounts?, for good.*tokens for told/s,
    );
  });

  test("another node has a new attribute by itself", async () => {
    const node = await addNode(foyer);
    await defineAttributes(foyer, [{ name: "late", editableBy: "person", signUp: "optional" }]);
    await vi.waitFor(
      async () =>
        expect((await node.get("/auth/signup?clientID=shop")).text).toContain("attributes.late"),
      { timeout: 10_000, interval: 300 },
    );
  });
});
