import { beforeAll, describe, expect, test } from "vitest";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { bearer, claimsOf, newEmail, PASSWORD, pathOf, tally } from "../../support/api.ts";
import { startFoyer, useFoyer } from "../../support/foyer.ts";
import { linksIn, useLink } from "../../support/mail.ts";
import { expectProblem } from "../../support/problems.ts";
import { googleUser } from "../../support/providers.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer();
const at = ({ id }) => `/account?accountID=${id}`;

async function newUser(details) {
  const account = await foyer.newAccount(details);
  return { ...account, ...callerWith(foyer, account.token) };
}

describe("a user", () => {
  test("edits name and language; all else in the resource is ignored", async () => {
    const user = await newUser();
    const before = (await user.get(at(user))).json;
    const edits = { name: "Ada <b>", language: "de" };
    const raised = {
      state: "active",
      permissions: ["*"],
      nativePermissions: ["*"],
      email: newEmail(),
    };

    expect((await user.put(at(user), { ...before, ...edits, ...raised })).json).toEqual({
      ...before,
      ...edits,
    });
    expect((await user.put(at(user), { language: "en" })).json.name).toBe("Ada <b>");
    expect((await user.put(at(user), { name: null })).json.name).toBeNull();
    for (const bad of [
      { language: "xx" },
      { name: 1 },
      { name: "a\0" },
      { name: "a".repeat(201) },
    ]) {
      expectProblem(await user.put(at(user), bad), 400, 1211);
    }
  });

  test("reaches nothing of anyone else's", async () => {
    const [user, other] = [await newUser(), await newUser()];
    const otherToken = `/account/tokens?accessTokenID=${claimsOf(other.token).jti}`;
    const answers = await Promise.all([
      ...["/account", `/account?email=${other.email}`, at(other), `${at(other)}&_list=true`].map(
        (path) => user.get(path),
      ),
      ...[`/account/tokens?accountID=${other.id}`, otherToken, "/invite", "/client"].map((path) =>
        user.get(path),
      ),
      user.put(at(other), { name: "x" }),
      user.delete(otherToken),
      user.post("/invite"),
      user.delete("/invite?invite=x"),
      user.post("/client", { clientID: "own", admin: true }),
      user.put("/client?clientID=shop", {}),
      user.delete("/client?clientID=shop"),
    ]);
    expect(tally(answers.map(({ json }) => json.code))).toEqual({ 1410: answers.length });
    expect((await user.get(`${otherToken}&accountID=${user.id}&_list=true`)).json.total).toBe(0);
    expect((await user.get("/")).json._links).not.toHaveProperty("ec:accounts");
  });

  test("lists their live tokens, and ends another device's", async () => {
    const user = await newUser();
    foyer.clock.advance(1);
    const agent = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0";
    const { token } = (await foyer.signIn(user.email, PASSWORD, { "user-agent": agent })).json;
    const path = pathOf((await user.get(at(user))).json._links["ec:account/tokens"].href);
    const list = async () => (await user.get(path)).json._embedded["ec:account/token"];

    const [own, other] = await list();
    expect(own.isCurrent).toBe(true);
    expect(other).toMatchObject({
      accessTokenID: claimsOf(token).jti,
      device: { os: "Linux", browser: "Firefox", platform: "desktop" },
      ipAddress: "127.0.0.1",
      isCurrent: false,
      validUntil: new Date(claimsOf(token).exp * 1000).toISOString(),
    });
    const self = pathOf(other._links.self.href);
    expect((await user.get(self)).json).toEqual(other);
    expect((await user.delete(self)).status).toBe(204);
    expectProblem(await foyer.readAccount({ ...user, token }), 401, 1402);
    expectProblem(await user.delete(self), 404, 1102);
    expect(await list()).toEqual([own]);
  });
});

describe("an administrator", () => {
  test("has no powers with a token for an ordinary client", async () => {
    const { email } = await newAdmin(foyer);
    const { json } = await foyer.postJson("/auth/login?clientID=shop", {
      email,
      password: PASSWORD,
    });
    expectProblem(await callerWith(foyer, json.token).get("/account"), 401, 1410);
  });

  test("gives an ordinary client no way to add a password, an address or an identity", async () => {
    const [{ invite }] = (await (await newAdmin(foyer)).post("/invite", { permissions: ["*"] }))
      .json._embedded["ec:invite"];
    const { token } = (await signInWith(foyer, googleUser(), { query: `&invite=${invite}` })).sent;
    const app = callerWith(foyer, token);
    expectProblem(await app.post("/auth/signup?clientID=rest", { password: PASSWORD }), 401, 1410);
    expectProblem(await app.post("/auth/change-email", { email: newEmail() }), 401, 1410);
    expect((await signInWith(foyer, googleUser(), { headers: bearer(token) })).sent.error).toBe(
      "auth_error",
    );
  });

  test("does not take back a verification by saving an older copy", async () => {
    const [admin, user] = [await newAdmin(foyer), await newUser()];
    const older = (await admin.get(at(user))).json;
    await useLink(foyer, (await linksIn(foyer, user.email, "verify"))[0]);
    expect((await admin.put(at(user), { ...older, name: "Ada" })).json).toMatchObject({
      name: "Ada",
      state: "active",
    });
  });

  test.each(["permissions", "nativePermissions"])("edits %s", async (field) => {
    const [admin, user] = [await newAdmin(foyer), await newUser()];
    await admin.put(at(user), { ...(await admin.get(at(user))).json, [field]: ["*"] });
    expect((await user.get("/account")).status).toBe(200);

    const demoted = { ...(await admin.get(at(user))).json, [field]: [] };
    for (const attempt of ["first", "retry"]) {
      expect((await admin.put(at(user), demoted)).json.permissions, attempt).toEqual([]);
    }
  });

  test("blocks, which ends tokens for good, and deletes, which frees the address", async () => {
    const [admin, user] = [await newAdmin(foyer), await newUser()];
    await admin.put(at(user), { state: "blocked" });
    expectProblem(await foyer.signIn(user.email), 403, 1452);
    await admin.put(at(user), { state: "active" });
    expectProblem(await user.get(at(user)), 401, 1402);
    expect((await foyer.signIn(user.email)).status).toBe(200);

    expect((await admin.put(at(user), { state: "deleted" })).json.email).toBeNull();
    expectProblem(await admin.put(at(user), { state: "active" }), 404, 1102);
    expect((await foyer.signUp(user.email)).status).toBe(200);
  });

  test("is not removed as the last, even by two at once", async () => {
    const node = await startFoyer();
    const admins = [await newAdmin(node), await newAdmin(node)];
    const answers = await Promise.all(
      admins.map((admin) => admin.put(at(admin), { permissions: [] })),
    );
    expect(tally(answers.map(({ status }) => status))).toEqual({ 200: 1, 401: 1 });
  });
});

describe("the list", () => {
  const node = useFoyer();
  const names = ["b_1", "a%2", "bx3", "C4"];
  let admin;
  const list = async (query) => (await admin.get(`/account?${query}`)).json;
  const namesIn = ({ _embedded }) =>
    _embedded["ec:account"].map(({ email }) => email.split("@")[0]);

  beforeAll(async () => {
    node.clock.advance(Date.UTC(2030, 0, 1, 12) - node.clock.now());
    for (const name of names) {
      const headers = { "accept-language": name === "C4" ? "de" : "en" };
      await node.newAccount({ email: `${name}@list.example`, headers });
      node.clock.advance(86_400_000);
    }
    admin = await newAdmin(node);
  });

  test.each([
    ["state=inactive", names],
    ["email=c4@LIST.example", ["C4"]],
    ["email~=B_", ["b_1"]],
    ["EMAIL%7E=%25", ["a%2"]],
    ["email~='%20or%201=1--", []],
    ["language=de", ["C4"]],
    ["createdFrom=2030-01-02T12:00:00Z&createdTo=2030-01-03", ["a%2", "bx3"]],
    ["state=inactive&sort=-created", names.toReversed()],
    ["state=inactive&sort=language,-created", ["C4", "bx3", "a%2", "b_1"]],
  ])("%s", async (query, expected) => {
    expect(namesIn(await list(query))).toEqual(expected);
  });

  test("is paged by links that keep the filter and drop the token", async () => {
    const first = await list(`email~=list.example&size=3&token=${admin.token}`);
    expect(first).toMatchObject({ count: 3, total: 4 });
    expect(first._links.prev).toBeUndefined();
    expect(JSON.stringify(first)).not.toContain(admin.token);

    const second = (await admin.get(pathOf(first._links.next.href))).json;
    expect(namesIn(second)).toEqual(["C4"]);
    expect(second._links).toMatchObject({ prev: first._links.self, first: first._links.self });
    expect(second._links.next).toBeUndefined();
  });

  test("gives one resource for an ID, unless _list is there", async () => {
    expect((await list(`accountid=${admin.id.toUpperCase()}`)).accountID).toBe(admin.id);
    expect(await list(`accountid=${admin.id}&_list=true`)).toMatchObject({ count: 1, total: 1 });
    expect((await list(`accountid=${claimsOf(admin.token).jti}`)).code).toBe(1102);
  });

  test.each([
    "page=0",
    "size=-1",
    "size=a",
    "sort=password_hash",
    "createdTo=soon",
    "state=odd",
    "accountid=1",
  ])("refuses %s", async (query) => expectProblem(await admin.get(`/account?${query}`), 400, 1212));
});
