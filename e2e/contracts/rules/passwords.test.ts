import { expect, test } from "vitest";
import { newEmail, PASSWORD, tally, times } from "../../support/api.ts";
import { addNode, startFoyer, useFoyer } from "../../support/foyer.ts";
import { expectProblem } from "../../support/problems.ts";

const foyer = useFoyer();
const storedHash = async ({ id }) =>
  (await foyer.db("accounts").where({ uuid: id }).first()).password_hash;

test.each([
  ["caf\u00e9 au lait 42", "cafe\u0301 au lait 42"],
  ["cafe\u0301 au lait 42", "caf\u00e9 au lait 42"],
])("é works as one code point or two", async (password, other) => {
  const { email } = await foyer.newAccount({ password });
  expect((await foyer.signIn(email, other)).status).toBe(200);
});

test("a password is never trimmed or cut", async () => {
  const password = ` ${"🔑".repeat(253)}. `;
  const { email } = await foyer.newAccount({ password });
  expectProblem(await foyer.signIn(email, password.trim()), 401, 1403);
  expectProblem(await foyer.signIn(email, password.replace(".", "!")), 401, 1403);
  expect((await foyer.signIn(email, password)).status).toBe(200);
});

test("length is counted in code points, after NFC", async () => {
  expectProblem(await foyer.signUp(newEmail(), "🔑🚪🏠🌲🌙🔥🌊"), 400, 1251);
  expectProblem(await foyer.signUp(newEmail(), "e\u0301a\u0301o\u0301u\u0301xyz"), 400, 1251);
  expect((await foyer.signUp(newEmail(), "🔑🚪🏠🌲🌙🔥🌊🎈")).status).toBe(200);
});

test.each(["password", "QWERTYUIOP", "00000000", "87654321", "123123123"])(
  "%s is too common",
  async (password) => {
    expectProblem(await foyer.signUp(newEmail(), password), 400, 1211, "password_too_weak");
  },
);

test("the policy goes down to four characters and no list, and signing in never applies it", async () => {
  const lenient = await startFoyer(
    { FOYER_PASSWORD_MIN_LENGTH: "4", FOYER_PASSWORD_BLOCKLIST: "off" },
    foyer.installation,
  );
  expectProblem(await lenient.signUp(newEmail(), "123"), 400, 1251);
  const { email } = await lenient.newAccount({ password: "1234" });
  expect((await foyer.signIn(email, "1234")).status).toBe(200);
});

test("a weaker hash is upgraded at sign-in, without failing parallel sign-ins, and never lowered", async () => {
  const account = await foyer.newAccount();
  expect(await storedHash(account)).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);

  const stronger = await addNode(foyer, { FOYER_ARGON2_ITERATIONS: "3" });
  await stronger.signIn(account.email, "a wrong one");
  expect(await storedHash(account)).toContain("t=2");

  const responses = await times(8, () => stronger.signIn(account.email));
  expect(tally(responses.map(({ status }) => status))).toEqual({ 200: 8 });
  expect((await foyer.signIn(account.email)).status).toBe(200);
  expect(await storedHash(account)).toContain("m=19456,t=3,p=1");
});

test.each([
  [
    "changed",
    async (node) => ({ password_hash: await node.core.hasher.hash("another one") }),
    1403,
  ],
  ["blocked", async () => ({ state: "blocked" }), 1452],
])(
  "an account that is %s while its password is being hashed gets no token",
  async (_, change, code) => {
    const node = await startFoyer();
    const { email } = await node.newAccount();
    const { verify } = node.core.hasher;
    node.core.hasher.verify = async (...values) => {
      node.core.hasher.verify = verify;
      await node.db("accounts").update(await change(node));
      return verify(...values);
    };
    expect((await node.signIn(email, PASSWORD)).json.code).toBe(code);
  },
);
