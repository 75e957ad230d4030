import { expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { claimsOf } from "../../support/api.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { expectProblem } from "../../support/problems.ts";
import { enrolTotp } from "../../support/totp.ts";

const foyer = useFoyer({ FOYER_STRICT: "on" });
const newGuest = (node, query = "", fields = {}) => node.postJson(`/auth/account${query}`, fields);

async function administratorAt(node) {
  const admin = await newAdmin(node);
  await enrolTotp(node, admin.token);
  return admin;
}

test("a guest's token lasts for its client's tokenLifetime", async () => {
  const lifetime = ({ json }) => json.exp - json.iat;
  expect([
    lifetime(await newGuest(foyer, "?clientID=brief")),
    lifetime(await newGuest(foyer)),
  ]).toEqual([60, 30 * 86_400]);
});

test.each([
  [{ FOYER_EMAIL_VERIFICATION: "required" }, 1452, "email_not_verified"],
  [{ FOYER_GUESTS: "off", FOYER_STRICT: "off" }, 1453, "signup_closed"],
])("with %o only an administrator makes one, and earlier ones stay", async (env, code, error) => {
  const [node, earlier] = [await addNode(foyer, env), await foyer.newGuest()];
  const admin = await administratorAt(node);
  const before = await foyer.db("accounts").pluck("id");
  expectProblem(await node.request("/auth/account", { method: "POST" }), 403, code, error);
  expect((await node.postForm("/auth/account?clientID=shop", {})).sent.error).toBe(error);
  expect(await foyer.db("accounts").pluck("id")).toHaveLength(before.length);

  expect((await admin.post("/auth/account")).status).toBe(201);
  expect((await node.readAccount(earlier)).status).toBe(200);
});

test("a guest needs the captcha, but only in strict mode", async () => {
  const node = await addNode(foyer, foyer.recaptcha.env);
  expectProblem(await newGuest(node), 400, 1211, "invalid_captcha");
  expect((await newGuest(node, "", foyer.recaptcha.solve())).status).toBe(201);
  expect((await newGuest(await addNode(node, { FOYER_STRICT: "off" }))).status).toBe(201);
});

test("the token of a guest without a client is for Foyer itself", async () => {
  expect(claimsOf((await foyer.newGuest()).token).aud).toBe(foyer.url);
});
