import { beforeAll, expect, test } from "vitest";
import { connect, goToProvider, setUpTotp } from "../../support/account-page.ts";
import { bearer, claimsOf, newEmail, PASSWORD } from "../../support/api.ts";
import { newAuthenticator } from "../../support/authenticator.ts";
import { CALLBACK } from "../../support/clients.ts";
import { askForCodeIn } from "../../support/email-code.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { resetPassword } from "../../support/mail.ts";
import { canMakePasskey, optionsOn } from "../../support/passkeys.ts";
import { googleUser } from "../../support/providers.ts";
import {
  adminBrowser,
  eventsOf,
  find,
  headingOf,
  newBrowser,
  OWN_SIGN_IN,
  signedInBrowser,
} from "../../support/session.ts";
import { isFresh } from "../../support/tasks.ts";
import { wrongCode } from "../../support/totp.ts";

const DAY = 86_400_000;
const ORIGIN = "https://id.example.com";
const SHOP = "/auth/login?clientID=shop";
const foyer = useFoyer(
  { FOYER_TRUST_DEVICE_DAYS: "30", FOYER_EMAIL_CODE: "on", FOYER_URL: ORIGIN },
  [{ clientID: "vault", callbackURL: CALLBACK, requireSecondFactor: true }],
);

beforeAll(() => void foyer.google.register(ORIGIN));

/** An account with TOTP, whose browser has given a code just now. */
async function trustingOwner(
  fields = { trustBrowser: "on" },
  browser = newBrowser(foyer),
  permissions = [],
) {
  const owner = await signedInBrowser(foyer, { permissions });
  const { code } = await setUpTotp(foyer, owner);
  const { location } = await browser.signIn(owner, SHOP);
  await browser.post(location, { totpCode: code(), ...fields });
  const { email, id } = owner;
  return { ...browser, email, id, password: PASSWORD, code, elsewhere: owner };
}

async function isAsked(owner, path = SHOP, browser = owner) {
  browser.cookies.delete("__Host-foyer_session");
  return (await browser.signIn(owner, path)).location.startsWith("/auth/second-step");
}

test("only the browser that ticked the box skips the code, for that account and that long", async () => {
  const owner = await trustingOwner();
  const other = await trustingOwner({}, owner);
  expect([await isAsked(owner), await isAsked(other)]).toEqual([false, true]);
  expect(await isAsked(owner, SHOP, newBrowser(foyer))).toBe(true);
  const signedIn = (await eventsOf(foyer, owner.id)).findLast(({ kind }) => kind === "signed_in");
  expect(signedIn.detail).toBe("password, trusted");

  const third = await trustingOwner(undefined, owner);
  foyer.clock.advance(30 * DAY - 1);
  expect([await isAsked(owner), await isAsked(third)]).toEqual([false, false]);
  foyer.clock.advance(1);
  expect(await isAsked(owner)).toBe(true);
});

test("a wrong code trusts nothing, and no caller can choose the key", async () => {
  const owner = await trustingOwner({ trustBrowser: "on", totpCode: "1" });
  expect(await isAsked(owner)).toBe(true);
  const fields = {
    email: owner.email,
    password: PASSWORD,
    totpCode: owner.code(),
    trustKey: "k".repeat(43),
  };
  expect((await foyer.postJson(SHOP, fields)).status).toBe(200);
  expect((await owner.elsewhere.get("/account?section=security")).text).not.toContain(
    "Trusted browser",
  );
});

test("a lower setting holds for browsers that are trusted already, and 0 offers nothing", async () => {
  const owner = await trustingOwner();
  foyer.clock.advance(DAY);
  for (const days of ["1", "0"]) {
    const browser = newBrowser(await addNode(foyer, { FOYER_TRUST_DEVICE_DAYS: days }));
    browser.cookies.set("__Host-foyer_trusted", owner.cookies.get("__Host-foyer_trusted"));
    const page = await browser.get((await browser.signIn(owner, SHOP)).location);
    expect(page.text.includes("Trust this browser for 1 day")).toBe(days === "1");
    expect(headingOf(page)).toBe("Enter your code");
  }
});

test("it is no fresh second factor: a sensitive change asks for the code", async () => {
  const owner = await trustingOwner();
  expect(await isAsked(owner, OWN_SIGN_IN)).toBe(false);
  expect([await owner.isSignedIn(), await isFresh(owner)]).toEqual([true, false]);

  const { location } = await owner.signIn(owner, (await owner.get("/account/email")).location);
  await owner.post(location, { totpCode: owner.code(1) });
  expect(await isFresh(owner)).toBe(true);
});

test("in strict mode its token changes no address, and prompt=login gets one that does", async () => {
  const [owner, strict] = [await trustingOwner(), await addNode(foyer, { FOYER_STRICT: "on" })];
  const change = ({ sent }) =>
    strict.postJson("/auth/change-email", { email: newEmail() }, bearer(sent.token));
  expect((await change(await owner.signIn(owner, SHOP))).json.error).toBe("fresh_sign_in_required");

  const { location } = await owner.signIn(owner, `${SHOP}&prompt=login`);
  expect(headingOf(await owner.get(location))).toBe("Enter your code");
  expect((await change(await owner.post(location, { totpCode: owner.code(1) }))).status).toBe(200);
});

test("prompt=login asks for the code after a provider and a mailed code too", async () => {
  const [owner, profile] = [await trustingOwner(), googleUser()];
  await connect(owner.elsewhere, "google", profile);
  const fresh = "clientID=shop&prompt=login";
  const { page, code } = await askForCodeIn(owner, foyer, owner.email, fresh);
  const pages = [
    await owner.follow(owner.post(page, { code })),
    await goToProvider(owner, owner.get(`/auth/google?${fresh}`), profile),
  ];
  expect(pages.map(headingOf)).toEqual(["Enter your code", "Enter your code"]);
});

test("its session goes on to other apps, which are told of one factor", async () => {
  const owner = await trustingOwner();
  await isAsked(owner);
  const brief = await owner.post("/auth/login?clientID=brief", { continueAs: owner.id });
  expect(brief.sent.token).toBeDefined();
  const { methods } = await foyer
    .db("tokens")
    .where({ id: claimsOf(brief.sent.token).jti })
    .first();
  expect(methods).toBe('["password","trusted"]');
  const vault = await owner.post("/auth/login?clientID=vault", { continueAs: owner.id });
  expect(vault.location).toMatch(/^\/auth\/second-step/);
});

test("a client that requires a second factor, the console and a program still ask", async () => {
  const admin = await trustingOwner(undefined, undefined, ["*"]);
  const paths = [SHOP, "/auth/login?clientID=vault", "/auth/login?clientID=via:vault", OWN_SIGN_IN];
  const asked = [];
  for (const path of paths) {
    asked.push(await isAsked(admin, path));
  }
  expect(asked).toEqual([false, true, true, true]);
  const cookie = `__Host-foyer_trusted=${admin.cookies.get("__Host-foyer_trusted")}`;
  expect((await foyer.postJson(SHOP, admin, { cookie })).json.error).toBe("totp_required");
});

test("signing in without the code does not clear the wrong ones", async () => {
  const owner = await trustingOwner();
  const guess = () => foyer.postJson(SHOP, { ...owner, totpCode: wrongCode(owner.code) });
  await guess();
  await guess();
  await isAsked(owner);
  await guess();
  expect((await guess()).status).toBe(429);
});

test("an app's own form, which brings no cookie, needs only a click", async () => {
  const owner = await trustingOwner();
  owner.cookies.delete("__Host-foyer_session");
  const { location } = await foyer.postForm(SHOP, { email: owner.email, password: PASSWORD });
  expect(headingOf(await owner.get(location))).toBe("Nothing more is needed");
  expect((await owner.post(location)).sent.token).toBeDefined();
});

test.each(
  Object.entries({
    "its row on the account page": async (owner) =>
      owner.post(
        find(await owner.get("/account?section=security"), /href="(\/account\/trusted[^"]+)"/),
      ),
    "a new password": (owner) => owner.post("/account/password", { password: PASSWORD }),
    "a reset": (owner) => resetPassword(foyer, owner.email),
    "a new authenticator app": (owner) => setUpTotp(foyer, owner),
    "a new passkey": async (owner) => {
      const options = optionsOn(await owner.get("/account/passkeys/new"));
      const credential = newAuthenticator(ORIGIN).create(options);
      await owner.post("/account/passkeys/new", { name: "Key", credential });
    },
    "signing out all other devices": (owner) => owner.post("/account/devices/sign-out"),
  }),
)("trust ends with %s", async (_, change) => {
  const owner = await trustingOwner();
  expect(await isAsked(owner)).toBe(false);
  await change(owner.elsewhere);
  expect((await owner.post(SHOP, { continueAs: owner.id })).sent?.token).toBeUndefined();
  expect(await isAsked(owner)).toBe(true);
});

test("a passkey that is offered after the code ends the trust of other browsers only", async () => {
  const owner = await trustingOwner();
  const browser = canMakePasskey(newBrowser(foyer));
  foyer.clock.advance(1);
  const asked = await browser.signIn(owner, SHOP);
  const { location } = await browser.post(asked.location, {
    totpCode: owner.code(1),
    trustBrowser: "on",
  });
  const credential = newAuthenticator(ORIGIN).create(optionsOn(await browser.get(location)));
  await browser.post(location, { credential });
  expect([await isAsked(owner, SHOP, browser), await isAsked(owner)]).toEqual([false, true]);
});

test("nobody else can end it", async () => {
  const [owner, other] = [await trustingOwner(), await signedInBrowser(foyer)];
  const removal = find(
    await owner.get("/account?section=security"),
    /href="(\/account\/trusted[^"]+)"/,
  );
  await other.get("/account?section=security");
  expect((await other.post(removal)).status).toBe(404);
  expect(await isAsked(owner)).toBe(false);
});

test("the console shows whether an account has trusted browsers", async () => {
  const admin = await adminBrowser(foyer);
  const inConsole = async ({ id }) => (await admin.get(`/admin/accounts/${id}`)).text;
  expect(await inConsole(await trustingOwner())).toContain("Trusted browser");
  expect(await inConsole(await trustingOwner({}))).not.toContain("Trusted browser");
});
