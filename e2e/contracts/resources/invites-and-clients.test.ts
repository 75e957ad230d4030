import { beforeAll, describe, expect, test } from "vitest";
import { clientNamed } from "../../../src/core/services/clients/find-client.ts";
import { hashSecret } from "../../../src/platform/secrets.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { holderOf, newEmail, PASSWORD, pathOf } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { linksIn } from "../../support/mail.ts";
import { expectProblem } from "../../support/problems.ts";

const foyer = useFoyer();
let admin;
beforeAll(async () => {
  admin = await newAdmin(foyer);
});

describe("invites", () => {
  const create = async (body) => (await admin.post("/invite", body)).json._embedded["ec:invite"];
  const signUp = (invite) =>
    foyer.postJson("/auth/signup?clientID=shop", { email: newEmail(), password: PASSWORD, invite });

  test("an empty POST makes one", async () => {
    expect(await admin.post("/invite")).toMatchObject({
      status: 201,
      type: "application/hal+json",
      json: { count: 1, total: 1 },
    });
  });

  test("one hands on its permissions, and disappears when it is used", async () => {
    const [made] = await create({ permissions: ["shop:edit"] });
    const self = pathOf(made._links.self.href);
    expect(made.invite).toMatch(/^[\da-f]{8}-[\da-f]{4}-4/);
    expect((await admin.get(self)).json).toEqual(made);

    const member = holderOf((await signUp(made.invite)).json.token);
    expect((await foyer.readAccount(member)).json.permissions).toEqual(["shop:edit"]);
    expectProblem(await admin.get(self), 404, 1102);
  });

  test("a withdrawn or expired one admits nobody", async () => {
    const expires = new Date(foyer.clock.now() + 1000).toISOString();
    const [withdrawn, expiring] = await create({ count: 2, expires });
    expect((await admin.delete(`/invite?invite=${withdrawn.invite}`)).status).toBe(204);
    expectProblem(await signUp(withdrawn.invite), 403, 1453);
    foyer.clock.advance(1000);
    expectProblem(await signUp(expiring.invite), 403, 1453);
  });

  test("one with an address is mailed, with a link to the client's form", async () => {
    const email = `a+${newEmail()}`;
    const [{ invite }] = await create({ email, clientID: "shop" });
    const { text } = await foyer.get((await linksIn(foyer, email, "invite"))[0]);
    expect(text).toContain(`value="${invite}"`);
    expect(text).toContain(`value="${email}"`);
  });

  test.each([
    { count: 0 },
    { count: 1001 },
    { email: "a@b.example\nBcc: c" },
    { permissions: [1] },
  ])("%j is refused", async (body) => expectProblem(await admin.post("/invite", body), 400, 1211));

  test("a page has 10 by default, and 1,000 at most", async () => {
    await create({ count: 1000 });
    await create({ count: 1 });
    const counts = ["", "size=0", "size=5000"].map(
      async (query) => (await admin.get(`/invite?${query}`)).json.count,
    );
    expect(await Promise.all(counts)).toEqual([10, 1000, 1000]);
  });
});

describe("clients", () => {
  const signIn = (node, clientID) =>
    node.postForm(`/auth/login?clientID=${clientID}`, { email: admin.email, password: PASSWORD });

  test("a new or changed one holds at once on another node, and keeps its secret", async () => {
    const other = await addNode(foyer);
    const written = {
      clientID: "wiki",
      callbackURL: "https://wiki.example/in",
      secret: "swordfish",
    };
    const created = await admin.post("/client", written);
    expect(created.status).toBe(201);
    expect(created.text + (await dumpDatabase(foyer.db))).not.toMatch(/swordfish|"secret"/);
    expect((await signIn(other, "wiki")).location).toContain("https://wiki.example/in?token=");

    const self = pathOf(created.json._links.self.href);
    await admin.put(self, { ...created.json, callbackURL: "https://wiki.example/new" });
    expect((await signIn(other, "wiki")).location).toContain("https://wiki.example/new?token=");
    expect((await clientNamed(other.core, "wiki")).secretHash).toBe(hashSecret("swordfish"));
    await admin.put(self, { secret: null });
    expect((await clientNamed(other.core, "wiki")).secretHash).toBeUndefined();
  });

  test("deleting one ends its tokens", async () => {
    await admin.post("/client", { clientID: "gone", callbackURL: "https://gone.example/" });
    const { token } = (await signIn(foyer, "gone")).sent;
    expect((await admin.delete("/client?clientID=gone")).status).toBe(204);

    await admin.post("/client", { clientID: "gone", admin: true });
    expectProblem(await callerWith(foyer, token).get("/account"), 401, 1402);
  });

  test("those of the file are listed and read-only", async () => {
    const { json } = await admin.get("/client?size=100&sort=-clientID");
    const ids = json._embedded["ec:acc/client"].map(({ clientID }) => clientID);
    expect(ids).toContain("backend");
    expect(ids).toEqual(ids.toSorted().toReversed());
    expect(JSON.stringify(json)).not.toMatch(/secret/i);

    expectProblem(await admin.put("/client?clientID=shop", { name: "Mine" }), 401, 1410);
    expectProblem(await admin.delete("/client?clientID=shop"), 401, 1410);
    expectProblem(await admin.put("/client?clientID=nobody", { name: "Mine" }), 404, 1102);
  });

  test.each([
    [{ clientID: "shop" }, "clientID is taken"],
    [{ clientID: "x", callbackURL: "javascript:alert(1)" }, "callbackURL must be a full http"],
    [
      { clientID: "x", name: "A\r\nBcc: b@example.com" },
      "name must not contain control characters",
    ],
    [{ clientID: "x", callbackUrl: "https://x.example" }, "did you mean callbackURL?"],
  ])("%j is refused with its cause", async (written, cause) => {
    const response = await admin.post("/client", written);
    expectProblem(response, 400, 1211);
    expect(response.json.detail).toContain(cause);
  });
});

test("entrecode's clients find their templates and draft-04 schemas", async () => {
  const links = (await admin.get("/")).json._links;
  const hrefOf = (relation) => pathOf(links[relation].href);
  expect(hrefOf("ec:accounts/options")).toBe(
    "/account{?accountid,email,email~,state,language,createdFrom,createdTo,page,size,sort,_list}",
  );
  expect(hrefOf("ec:invites/options")).toBe("/invite{?invite,page,size,sort,_list}");
  expect(hrefOf("ec:acc/clients/options")).toBe("/client{?clientid,page,size,sort,_list}");

  const account = (await admin.get(hrefOf("ec:account"))).json._links.self.profile;
  const invites = links["ec:invites"].profile;
  const client = links["ec:acc/client/by-id"].profile;
  for (const id of [account, `${account}-template`, invites, `${invites}-template-post`, client]) {
    expect((await foyer.get(pathOf(id))).json).toMatchObject({
      $schema: "http://json-schema.org/draft-04/schema#",
      id,
      type: "object",
    });
  }
});
