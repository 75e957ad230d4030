import { describe, expect, test } from "vitest";
import { MINUTE } from "../../../src/platform/clock.ts";
import { connect, goToProvider, setUpTotp } from "../../support/account-page.ts";
import { newEmail, times } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { parallelNodes, useFoyer } from "../../support/foyer.ts";
import { askForChange, useLink } from "../../support/mail.ts";
import { newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { facebookUser, googleUser } from "../../support/providers.ts";
import {
  alertOf,
  errorAt,
  find,
  newBrowser,
  secretsOf,
  signedInBrowser,
} from "../../support/session.ts";

const foyer = useFoyer({ FOYER_TRUST_PROXY: "1" });

const NEW_PASSWORD = "a quite different password";

test("a session from before the second factor changes nothing, and a code does not freshen it", async () => {
  const [browser, earlier] = [await signedInBrowser(foyer), newBrowser(foyer)];
  await earlier.signIn(browser);
  const { code } = await setUpTotp(foyer, browser);
  for (const path of ["/account/backup-codes", "/account/totp/remove"]) {
    expect((await earlier.post(path)).location).toMatch(/^\/auth\/login/);
  }
  foyer.clock.advance(11 * MINUTE);
  const { location } = await earlier.post("/auth/login?clientID=shop", { continueAs: browser.id });
  expect((await earlier.post(location, { totpCode: code() })).sent.token).toBeDefined();
  expect((await earlier.get("/account/password")).status).toBe(302);
});

describe("Google and Facebook", () => {
  test("are connected and disconnected, and each is announced", async () => {
    const browser = await signedInBrowser(foyer);
    const profile = googleUser();
    expect((await connect(browser, "google", profile)).text).toContain(profile.email);
    await foyer.smtp.nextMail(browser.email, /^Social sign-in connected/);

    const other = await signedInBrowser(foyer);
    expect(alertOf(await connect(other, "google", profile))).toMatch(/another account/);

    expect((await browser.follow(browser.post("/account/google/disconnect"))).text).not.toContain(
      profile.email,
    );
    await foyer.smtp.nextMail(browser.email, /^Social sign-in disconnected/);
  });

  test("connecting takes the account page's own form", async () => {
    const browser = await signedInBrowser(foyer);
    const path = "/auth/google?clientID=foyer:self&connect=1";
    expect((await browser.get(path)).location).toBe("/account?section=security");
    expect((await browser.post(path, { foyer_csrf: "x" })).location).toBe(
      "/account?section=security",
    );
  });

  test("the last authenticator stays, even when two are removed at once", async () => {
    const browser = newBrowser(foyer);
    await goToProvider(browser, browser.get("/auth/google?clientID=foyer:self"), googleUser());
    expect(alertOf(await browser.post("/account/google/disconnect"))).toMatch(
      /only sign-in method/,
    );

    await connect(browser, "facebook", facebookUser());
    const answers = await Promise.all(
      ["google", "facebook"].map((name) => browser.post(`/account/${name}/disconnect`)),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([303, 409]);
  });

  test("nor can the only name go that a password works with", async () => {
    const person = newPerson();
    await PROTOCOLS.signal.signUp(foyer, person);
    const browser = newBrowser(foyer);
    await browser.signIn({ email: person.username });
    expect(alertOf(await browser.post("/account/username", { username: "" }))).toMatch(
      /only sign-in method/,
    );
  });
});

describe("backup codes", () => {
  test("stand in for the app in every protocol, once each", async () => {
    const browser = await signedInBrowser(foyer);
    const { backupCodes } = await setUpTotp(foyer, browser);
    expect(new Set(backupCodes).size).toBe(10);

    for (const [index, protocol] of Object.values(PROTOCOLS).entries()) {
      const totpCode = backupCodes[index].replaceAll(" ", index % 2 ? "" : "-");
      expect((await protocol.signIn(foyer, browser, { totpCode })).token).toBeDefined();
      expect((await protocol.signIn(foyer, browser, { totpCode })).token).toBeUndefined();
    }
    expect((await browser.get("/account?section=security")).text).toContain("5 left");
    const dump = await dumpDatabase(foyer.db);
    expect(
      backupCodes.filter((code) => dump.includes(code) || dump.includes(code.replaceAll(" ", ""))),
    ).toEqual([]);
  });

  test("one code in parallel sign-ins admits one", async () => {
    const browser = await signedInBrowser(foyer);
    const [totpCode] = (await setUpTotp(foyer, browser)).backupCodes;
    const nodes = await parallelNodes(foyer);
    const results = await times(4, (index) =>
      PROTOCOLS.entrecode.signIn(nodes[index % 2], browser, { totpCode }),
    );
    expect(results.filter(({ token }) => token)).toHaveLength(1);
  });

  test("end with new ones, and with the app", async () => {
    const browser = await signedInBrowser(foyer);
    const [old] = (await setUpTotp(foyer, browser)).backupCodes;
    const [first, second] = secretsOf(await browser.post("/account/backup-codes"));
    const signIn = async (totpCode) =>
      (await PROTOCOLS.entrecode.signIn(foyer, browser, { totpCode })).refusal;
    expect([await signIn(old), await signIn(first)]).toEqual(["wrong_totp", undefined]);

    await browser.post("/account/totp/remove");
    expect(await signIn(undefined)).toBeUndefined();
    await setUpTotp(foyer, browser);
    expect(await signIn(second)).toBe("wrong_totp");
  });

  test("that a thief made go when the change of address is undone", async () => {
    const browser = await signedInBrowser(foyer);
    const { code } = await setUpTotp(foyer, browser);
    const { token } = await PROTOCOLS.entrecode.signIn(foyer, browser, { totpCode: code() });
    foyer.clock.advance(1);
    const { confirm, undo } = await askForChange(foyer, { ...browser, token }, newEmail());
    await useLink(foyer, confirm);
    const [totpCode] = secretsOf(await browser.post("/account/backup-codes"));
    await useLink(foyer, undo);
    expect((await PROTOCOLS.entrecode.signIn(foyer, browser, { totpCode })).refusal).toBe(
      "wrong_totp",
    );
  });
});

test("the QR page shows only the secret that it asked for, and keeps it after a wrong code", async () => {
  const browser = await signedInBrowser(foyer);
  const { location } = await browser.post("/account/totp");
  const secretOf = (page) => find(page, /data-secret>([^<]+)/);
  const refused = await browser.post(location, { totpCode: "12" });
  expect(errorAt(refused, "totpCode")).toMatch(/not right/);
  expect(secretOf(refused)).toBe(secretOf(await browser.get(location)));

  await foyer.postForm("/requestTotpSecret", {
    token: (await foyer.signIn(browser.email)).json.token,
  });
  expect((await browser.get(location)).status).toBe(404);
});

test("a new recovery key recovers the account, and the one before does not", async () => {
  const browser = await signedInBrowser(foyer);
  const [old] = secretsOf(await browser.post("/account/recovery-key"));
  const [key] = secretsOf(await browser.post("/account/recovery-key"));
  const recover = async (recoveryKey) =>
    (
      await foyer.postJson("/api/v3/auth/recovery", {
        username: browser.email,
        recoveryKey,
        newPassword: NEW_PASSWORD,
      })
    ).status;
  expect([await recover(old), await recover(key)]).toEqual([400, 200]);
});
