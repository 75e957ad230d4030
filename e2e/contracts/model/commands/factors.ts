import { expect } from "vitest";
import { setUpTotp } from "../../../support/account-page.ts";
import { bearer } from "../../../support/api.ts";
import { facebookUser, googleUser } from "../../../support/providers.ts";
import { newBrowser } from "../../../support/session.ts";
import { enrolTotp } from "../../../support/totp.ts";
import {
  goOnInBrowser,
  newProof,
  returnFromProvider,
  takeApiToken,
  takeFirstAddress,
} from "../doors.ts";
import { expectChanged, expectIssued, refusalOf, rule } from "../invariants.ts";
import { newAddress, newPassword } from "../model.ts";
import { asBackend } from "../world.ts";

const turnTotpOn = {
  name: "turn TOTP on",
  weight: 5,
  targets: (model) =>
    model.live(["token", "session"]).filter((one) => !one.person.totp && model.mayChange(one)),
  async run({ foyer, model }, credential) {
    const { person, browser, value } = credential;
    await browser?.get("/account/totp");
    const code = browser ? (await setUpTotp(foyer, browser)).code : await enrolTotp(foyer, value);
    person.totp = { code, addedAt: model.now };
    credential.hasFactor = true;
    return true;
  },
};

const UNVERIFIED_PROFILES = {
  google: () => googleUser({ email: newAddress(), email_verified: false }),
  facebook: () => facebookUser({ email: newAddress() }),
};

const connect = (provider) => ({
  name: `connect ${provider} with an unverified address`,
  weight: 4,
  targets(model) {
    const isUnconnected = ({ person }) =>
      person.identities.every((one) => one.provider !== provider);
    const tokens = model.live(["token"]).filter(isUnconnected);
    // These would take the provider's address, which is the case that matters.
    const preferred = tokens.filter(({ person }) => !person.email);
    return preferred.length > 0 ? preferred : tokens;
  },
  async run(world, token, { withCode }) {
    const { foyer, model } = world;
    const { person, value, provedAt } = token;
    const browser = newBrowser(foyer);
    const headers = bearer(value);
    const departure = await browser.get(`/auth/${provider}?clientID=open`, { headers });
    if (!expectChanged(model, token, departure.sent?.response_type === "code")) {
      return false;
    }
    const profile = UNVERIFIED_PROFILES[provider]();
    const answer = await returnFromProvider(browser, departure, profile);
    person.identities.push({ provider, profile, addedAt: model.now });
    if (!person.email) {
      await takeFirstAddress(world, person, profile.email);
    }
    const proof = { provedAt, hasFactor: false };
    await goOnInBrowser(world, person, answer, { browser, proof, withCode });
    return true;
  },
});

const setFirstPassword = {
  name: "set a first password",
  weight: 3,
  targets: (model) => model.live(["token"]).filter(({ person }) => !person.password),
  async run(world, token, { withCode }) {
    const { foyer, model } = world;
    const { person, value, provedAt } = token;
    const { proof, totpCode } = newProof(model, person, withCode);
    const fields = { email: person.email ?? newAddress(), password: newPassword(), totpCode };
    const { json } = await foyer.postJson("/auth/signup?clientID=open", fields, bearer(value));
    if (refusalOf(person, proof)) {
      expectIssued(person, json.token, "factor");
      return false;
    }
    if (!expectChanged(model, token, !!json.token)) {
      return false;
    }
    model.setPassword(person, fields.password, token);
    takeApiToken(model, person, "entrecode", json, { ...proof, provedAt });
    if (!person.email) {
      await takeFirstAddress(world, person, fields.email);
    }
    return true;
  },
};

const changePasswordByToken = {
  name: "change the password through swiftarr",
  weight: 1,
  targets: (model) => model.live(["token"]).filter(({ person }) => person.password),
  async run({ foyer, model }, token) {
    const { person, value, name } = token;
    const fields = { currentPassword: person.password, newPassword: newPassword() };
    const { status } = await foyer.postJson("/api/v3/user/password", fields, bearer(value));
    const works = model.works(token);
    expect(status === 201, rule(works ? "live" : "group", name)).toBe(works);
    if (works) {
      model.setPassword(person, fields.newPassword, token);
    }
    return works;
  },
};

const changePasswordAtPage = {
  name: "change the password on the account page",
  weight: 2,
  targets: (model) =>
    model.live(["session"]).filter(({ person }) => person.email || person.username),
  async run({ model }, session) {
    const { person, browser } = session;
    const fields = { currentPassword: person.password ?? "", password: newPassword() };
    await browser.get("/account/password");
    const { location } = await browser.post("/account/password", fields);
    const isChanged = expectChanged(model, session, !!location?.startsWith("/account"));
    if (isChanged) {
      model.setPassword(person, fields.password, session);
    }
    return isChanged;
  },
};

const recover = {
  name: "recover through swiftarr",
  weight: 2,
  targets: (model) =>
    model.everyone.filter((one) => one.username && (one.recoveryKey || one.password)),
  async run({ foyer, model }, person, { withCode, isRestricted }) {
    const { username, recoveryKey = person.password } = person;
    const { proof, totpCode } = newProof(model, person, withCode);
    const details = { ...proof, isRestricted };
    const fields = { username, recoveryKey, newPassword: newPassword(), totpCode };
    const { json } = await foyer.postJson("/api/v3/auth/recovery", fields, asBackend(details));
    const refusal = refusalOf(person, details);
    expectIssued(person, json.token, refusal);
    if (!refusal) {
      model.setPassword(person, fields.newPassword);
      takeApiToken(model, person, "swiftarr", json, details);
    }
    return !refusal;
  },
};

export const FACTOR_COMMANDS = [
  turnTotpOn,
  connect("google"),
  connect("facebook"),
  setFirstPassword,
  changePasswordByToken,
  changePasswordAtPage,
  recover,
];
