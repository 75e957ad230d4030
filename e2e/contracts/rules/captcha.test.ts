import { afterEach, expect, test } from "vitest";
import { bearer, newEmail, PASSWORD } from "../../support/api.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { expectCallback, expectProblem } from "../../support/problems.ts";

const foyer = useFoyer();
const PATH = "/auth/signup?clientID=shop";
const guardedNode = (env) => addNode(foyer, { ...foyer.recaptcha.env, ...env });
const solved = () => ({ email: newEmail(), password: PASSWORD, ...foyer.recaptcha.solve() });

afterEach(() => {
  foyer.recaptcha.override = undefined;
});

test.each([
  ["errs", (response) => response.writeHead(500).end('{"success":true}')],
  ["answers nonsense", (response) => response.end("null")],
  ["says true in words", (response) => response.end('{"success":"true"}')],
  ["hangs", () => undefined],
])("when reCAPTCHA %s, nobody signs up", async (_, override) => {
  foyer.recaptcha.override = override;
  expectCallback(await (await guardedNode()).postForm(PATH, solved()), {
    error: "invalid_captcha",
  });
});

test("a wrong secret is named in the log", async () => {
  const node = await guardedNode({ FOYER_RECAPTCHA_SECRET: "mistyped" });
  expectProblem(await node.postJson(PATH, solved()), 400, 1211, "invalid_captcha");
  expect(node.logLines.join("")).toContain("FOYER_RECAPTCHA_SECRET was refused");
});

test("an anonymous account is no way round it", async () => {
  const node = await guardedNode();
  const asGuest = bearer((await node.newGuest()).token);
  expectProblem(await node.signUp(newEmail(), PASSWORD, asGuest), 400, 1211, "invalid_captcha");
  expect((await node.postJson(PATH, solved(), asGuest)).status).toBe(200);
});

test("only the page with the widget may load from Google", async () => {
  const node = await guardedNode();
  const policyOf = async (server, path) =>
    (await server.get(path)).headers.get("content-security-policy");
  expect(await policyOf(node, PATH)).toContain("https://www.google.com/recaptcha/");
  expect(await policyOf(node, "/auth/login?clientID=shop")).not.toContain("google");
  expect(await policyOf(foyer, PATH)).not.toContain("google");
});
