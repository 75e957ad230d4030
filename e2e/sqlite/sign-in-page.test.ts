import { expect, test } from "vitest";
import { newEmail } from "../support/api.ts";
import { askForCodeIn } from "../support/email-code.ts";
import { addNode, useFoyer } from "../support/foyer.ts";
import { newBrowser } from "../support/session.ts";
import { startEveryKind } from "../support/stand-ins/all.ts";

const SHOP = "/auth/login?clientID=shop";
const providers = await startEveryKind();
const foyer = useFoyer({
  FOYER_URL: "https://id.example.com",
  FOYER_EMAIL_CODE: "on",
  ...providers.env,
});

/** The methods from top to bottom, with `|` where the fold begins and ends. */
function methodsOn({ text }) {
  const marks =
    /href="\/auth\/(code|\w+(?=\?[^"]*hosted))|name="(password)"|data-(passkey)-request|<\/?details/g;
  const [card] = text.split("<footer");
  return [...card.matchAll(marks)].map((found) => found.slice(1).find(Boolean) ?? "|").join(" ");
}

test.each([
  [undefined, "corp google apple | facebook github microsoft | password passkey code"],
  ["apple", "apple corp | google facebook github microsoft | password passkey code"],
  ["password", "password passkey code corp google apple | facebook github microsoft |"],
  ["code", "code corp google apple | facebook github microsoft | password passkey"],
  ["passkey", "passkey corp google apple | facebook github microsoft | password code"],
  ["constructor", "corp google apple | facebook github microsoft | password passkey code"],
])("with all on and %s used last, the page has: %s", async (method, order) => {
  expect(methodsOn(await foyer.get(SHOP, method && { cookie: `foyer_method=${method}` }))).toBe(
    order,
  );
});

test("a sign-in is remembered as the last one, also after a sign-out", async () => {
  const browser = newBrowser(foyer);
  await browser.post((await askForCodeIn(browser, foyer, newEmail())).link);
  await browser.post("/account/sign-out");
  const page = await browser.get(SHOP);
  expect([methodsOn(page).split(" ")[0], page.text.match(/Last used/g)]).toEqual([
    "code",
    ["Last used"],
  ]);
});

test("with only Google and Facebook, the page keeps its order and remembers nothing", async () => {
  const off = Object.fromEntries(
    Object.keys(foyer.env)
      .slice(1)
      .map((name) => [name, ""]),
  );
  const browser = newBrowser(await addNode(foyer, off));
  await browser.signIn(await foyer.newAccount(), SHOP);
  expect(browser.cookies.has("foyer_method")).toBe(false);
  browser.cookies.set("foyer_method", "password");
  expect(methodsOn(await browser.get(SHOP))).toBe("google facebook password passkey");
});
