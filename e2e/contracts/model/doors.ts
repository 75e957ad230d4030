import { createHash } from "node:crypto";
import { expect } from "vitest";
import { apiAt, basic, claimsOf, pathOf } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { linksIn } from "../../support/mail.ts";
import { expectIssued, refusalOf, rule } from "./invariants.ts";
import { DAY, HOUR, isShutOut, NEVER, proofOf } from "./model.ts";
import { appFor, asApp, asBackend } from "./world.ts";

// The ways to a token. Each tells the model what Foyer has issued.

export const nameOf = ({ username, email }) => username ?? email;

/** `keeps` is what a sign-up stores, and `tokenIn` reads the answer of a sign-up or sign-in. */
export const APIS = {
  entrecode: {
    keeps: ["email"],
    signUp: (foyer, fields) => foyer.postJson("/auth/signup?clientID=open", fields),
    signIn: (foyer, email, fields, limits) =>
      foyer.postJson(`/auth/login?clientID=${appFor(limits)}`, { email, ...fields }),
    tokenIn: (json) => json.token,
  },
  auth1: {
    keeps: ["email", "username"],
    lifetime: 23 * HOUR,
    signUp: (foyer, fields) => foyer.postJson("/register", fields),
    signIn: (foyer, usernameOrEmail, fields, limits) =>
      foyer.postJson("/login", { usernameOrEmail, ...fields }, asBackend(limits)),
    tokenIn: (json) => json.token?.tokenValue,
  },
  gorb: {
    keeps: ["email", "username"],
    lifetime: DAY,
    signUp: (foyer, { username: identifier, ...fields }) =>
      foyer.postJson("/v1/register", { identifier, ...fields }),
    signIn(foyer, name, fields, limits) {
      const named = name.includes("@") ? { email: name } : { identifier: name };
      return foyer.postJson("/v1/login", { ...named, ...fields }, asBackend(limits));
    },
    tokenIn: (json) => json.access_token,
  },
  signal: {
    keeps: ["username"],
    hasOneToken: true,
    signUp: (foyer, fields) => foyer.postJson("/auth/register.json", fields),
    signIn: (foyer, username, fields, limits) =>
      foyer.postJson("/auth/login.json", { username, ...fields }, asBackend(limits)),
    tokenIn: (json) => json.token,
  },
  swiftarr: {
    keeps: ["username"],
    hasOneToken: true,
    signUp: (foyer, fields) => foyer.postJson("/api/v3/user/create", fields),
    signIn: (foyer, name, { password, totpCode }) =>
      foyer.postJson("/api/v3/auth/login", { totpCode }, basic(name, password)),
    tokenIn: (json) => json.token,
  },
};

/** What a sign-in with a new first proof is worth, and the code to send with it. */
export function newProof(model, person, withCode) {
  const totpCode = withCode ? person.totp?.code() : undefined;
  return { proof: { provedAt: model.now, hasFactor: !!totpCode }, totpCode };
}

export function takeApiToken(model, person, api, json, details) {
  const { tokenIn, lifetime, hasOneToken } = APIS[api];
  const value = tokenIn(json);
  // Swiftarr's shared token stays as old as the login that made it.
  if (model.live(["token"], [person]).some((one) => one.value === value)) {
    return;
  }
  if (hasOneToken) {
    model.end(person, "a later sign-in", (one) => one.api === api);
  }
  const family =
    json.refresh_token &&
    (details.family ?? model.issue(person, "gorbRefresh", { ...details, api }));
  if (family) {
    Object.assign(family, { family, value: json.refresh_token });
  }
  model.issue(person, "token", { ...details, api, value, lifetime, family });
}

export async function takeLink({ foyer, model }, person, kind, address = person.email) {
  const [value, second] = await linksIn(foyer, address, kind);
  person.mailedAt.push(model.now);
  return model.issue(person, kind, { value, second });
}

export async function takeFirstAddress(world, person, email) {
  Object.assign(person, { email, isVerified: false, isAddressAdded: true });
  await takeLink(world, person, "verify");
}

export const loginPath = (limits) => `/auth/login?clientID=${appFor(limits)}`;

const VERIFIER = "a-verifier-that-is-as-long-as-the-standard-demands";

export function authorizePath(limits) {
  return `/oidc/authorize?${new URLSearchParams({
    client_id: appFor(limits),
    redirect_uri: CALLBACK,
    response_type: "code",
    scope: "openid",
    code_challenge: createHash("sha256").update(VERIFIER).digest("base64url"),
    code_challenge_method: "S256",
  })}`;
}

export function takeOpenIdTokens(model, grant, { access_token, refresh_token, id_token }) {
  const { person, provedAt, session, isRestricted } = grant;
  const { sub, auth_time } = claimsOf(id_token);
  expect(sub).toBe(person.id);
  if (provedAt !== NEVER) {
    expect(auth_time, rule("fresh", grant.name)).toBe(Math.floor(provedAt / 1000));
  }
  grant.value = refresh_token;
  model.issue(person, "openIdAccess", { value: access_token, session, isRestricted });
}

async function redeemCode({ foyer, model }, person, code, details) {
  const fields = { code, redirect_uri: CALLBACK, code_verifier: VERIFIER };
  const { json } = await foyer.postForm(
    "/oidc/token",
    { grant_type: "authorization_code", ...fields },
    asApp(details),
  );
  takeOpenIdTokens(model, model.issue(person, "openIdRefresh", details), json);
}

/** Allows the sign-in at the provider that `departure` leads to. The answer is the callback's. */
export async function returnFromProvider(browser, departure, profile) {
  const choice = { profile: JSON.stringify(profile) };
  return browser.get(pathOf((await apiAt("").postForm(departure.location, choice)).location));
}

/**
 * Goes on from the answer to a browser's first proof, and tells whether the app got a token. A
 * `visit` has the `browser`, its `proof`, and the `session` if that stands in for a new proof.
 */
export async function goOnInBrowser(world, person, answer, visit) {
  if (!answer.location?.includes("/auth/second-step")) {
    return arriveAtApp(world, person, answer, visit);
  }
  expect(refusalOf(person, visit.proof), rule("live", "a code is asked for")).toBe("factor");
  const step = world.model.issue(person, "step", { value: pathOf(answer.location), visit });
  return !!visit.withCode && giveCode(world, step);
}

export async function giveCode(world, step) {
  const { person, value, visit } = step;
  const { browser, session, isNewProof } = visit;
  await browser.get(value);
  const answer = await browser.post(value, { totpCode: person.totp.code() });
  const provedAt = isNewProof ? world.model.now : visit.proof.provedAt;
  const proof = { provedAt, hasFactor: true };
  const isIn = await arriveAtApp(world, person, answer, { ...visit, proof });
  if (isIn || !session) {
    step.endedBy = "its use";
  }
  if (isIn && session) {
    session.hasFactor = true;
  }
  return isIn;
}

export async function arriveAtApp(world, person, answer, visit) {
  const { model } = world;
  const { browser, proof, isRestricted } = visit;
  const { token, code } = (await browser.follow(answer)).sent ?? {};
  const isOver = visit.session && !model.isLive(visit.session);
  const refusal = isOver ? "ended" : refusalOf(person, { ...proof, isRestricted });
  expectIssued(person, token ?? code, refusal);

  // Someone whom only the app turns away is signed in to Foyer all the same.
  const endedBy = isShutOut(person) ? "a refusal" : undefined;
  const session = visit.session ?? model.issue(person, "session", { ...proof, browser, endedBy });
  const details = { ...proofOf(proof), session, isRestricted };
  if (code) {
    await redeemCode(world, person, code, details);
  } else if (token) {
    model.issue(person, "token", { ...details, value: token });
  }
  return !refusal;
}
