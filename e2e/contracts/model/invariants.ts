import { expect } from "vitest";
import { bearer } from "../../support/api.ts";
import { isShutOut, isUnverified, LINKS, MINUTE } from "./model.ts";
import { asApp, browserOf } from "./world.ts";

// Each invariant is checked in both directions, so that refusing everything does not pass.

const RULES = {
  factor: "No token is issued without the second factor",
  ended: "What was ended stays ended",
  address: "An unproved address gains nothing",
  group: "A restricted client's token works only inside the group",
  fresh: "An old credential never yields a fresh one",
  live: "What is live works",
};

export const rule = (name, about) => `${RULES[name]}: ${about}`;

/** The rule that refuses a sign-in whose first proof is right, if any does. */
export function refusalOf(person, { hasFactor, isRestricted }) {
  if (isShutOut(person)) {
    return "ended";
  }
  if (person.totp && !hasFactor) {
    return "factor";
  }
  return isRestricted && !person.isInGroup ? "group" : undefined;
}

export function expectIssued(person, value, refusal) {
  expect(!!value, rule(refusal ?? "live", `a token for ${person.name}`)).toBe(!refusal);
}

/** For a sensitive change that was asked for with this credential. */
export function expectChanged(model, credential, wasChanged) {
  const isAllowed = model.mayChange(credential);
  const broken = isAllowed ? "live" : model.works(credential) ? "fresh" : "group";
  expect(wasChanged, rule(broken, `a change with ${credential.name}`)).toBe(isAllowed);
  return isAllowed;
}

export const refreshAtGorb = (foyer, { value }) =>
  foyer.postJson("/v1/refresh", { refresh_token: value });

export function refreshAtOpenId(foyer, credential) {
  const fields = { grant_type: "refresh_token", refresh_token: credential.value };
  return foyer.postForm("/oidc/token", fields, asApp(credential));
}

async function checkToken(foyer, { value, person }, headers) {
  const { json } = await foyer.postForm("/checkAuthToken", { token: value }, headers);
  return json.valid && (json.accountID === person.id || "as someone else");
}

const isOk = async (answer) => (await answer).status === 200;

/** Whether a credential works. A refresh that should succeed is not tried, as it would rotate. */
const PROBES = {
  token: (foyer, token) => checkToken(foyer, token),
  session: (foyer, session) => browserOf(foyer, session).isSignedIn(),
  gorbRefresh: (foyer, token, isExpected) => isExpected || isOk(refreshAtGorb(foyer, token)),
  openIdRefresh: (foyer, token, isExpected) => isExpected || isOk(refreshAtOpenId(foyer, token)),
  openIdAccess: (foyer, { value }) => isOk(foyer.get("/oidc/userinfo", bearer(value))),
  ...Object.fromEntries(LINKS.map((kind) => [kind, (foyer, { value }) => isOk(foyer.get(value))])),
};

/** The first half of a sensitive change, which changes nothing yet. */
const MAY_CHANGE = {
  session: (foyer, session) => isOk(browserOf(foyer, session).get("/account/password")),
  async token(foyer, { value }) {
    const { json } = await foyer.postForm("/requestTotpSecret", { token: value });
    return json.resultType !== "INVALID_TOKEN";
  },
};

/** Without these, an invariant would hold only because nothing put it to the test. */
export const HARD_CASES = {
  "a token outside its group": (model, one) =>
    one.kind === "token" && model.isLive(one) && !model.works(one),
  "a grant or a family outside its group": (model, one) =>
    one.kind.endsWith("Refresh") && model.isLive(one) && !model.works(one),
  "a credential from before a lifted block": (_, { endedBy, person }) =>
    endedBy === "a block" && !isShutOut(person),
  "a stale token in strict mode": (model, one) =>
    one.kind === "token" && model.works(one) && !model.mayChange(one),
  "an account with TOTP that lost its address": (_, { endedBy, person }) =>
    endedBy === "the loss of the address" && person.totp,
};

async function checkCredential({ foyer, model, reached }, credential) {
  for (const [name, isCase] of Object.entries(HARD_CASES)) {
    if (isCase(model, credential)) {
      reached.add(name);
    }
  }
  const { name, kind, person, endedBy = "its age" } = credential;
  const works = model.works(credential);
  const message = model.isLive(credential)
    ? rule(works ? "live" : "group", name)
    : rule("ended", `${name}, ended by ${endedBy}`);
  // The page of a sensitive change shows that too, and is quicker than the account page.
  if (kind !== "session" || !model.mayChange(credential)) {
    expect(await PROBES[kind](foyer, credential, works), message).toBe(works);
  }

  if (works && kind === "token") {
    const isVouchedFor = await checkToken(foyer, credential, asApp({ isRestricted: true }));
    const about = `${name}, when the restricted backend asks`;
    expect(isVouchedFor, rule(person.isInGroup ? "live" : "group", about)).toBe(person.isInGroup);
  }
  if (works && (kind === "session" || (kind === "token" && model.isStrict))) {
    expectChanged(model, credential, await MAY_CHANGE[kind](foyer, credential));
  }
}

/** Shows, above all, that an account which lost its address still has its other factors. */
async function checkAccount({ administrator }, person) {
  const { email = null, password, totp, isBlocked, isDeleted } = person;
  const state = isBlocked ? "blocked" : isUnverified(person) ? "inactive" : "active";
  const expected = isDeleted
    ? { state: "deleted" }
    : { state, email, hasPassword: !!password, hasTOTP: !!totp };
  expect(await administrator.read(person), `The account of ${person.name}`).toMatchObject(expected);
}

async function checkPerson(world, person, credentials) {
  await checkAccount(world, person);
  // All are awaited, so that no request of a failed run is left to disturb the next.
  const checks = credentials.map((one) => checkCredential(world, one));
  const failed = (await Promise.allSettled(checks)).find(({ reason }) => reason);
  if (failed) {
    throw failed.reason;
  }
}

/**
 * Checks the person whom a step was about, and everyone once ten minutes have passed. To save time,
 * a credential that was found dead is tried again only after a change that could revive it.
 */
export async function checkAfterStep(world, touched) {
  const { model } = world;
  const isDue = (one) => one === touched || !(model.now - one.checkedAt < 10 * MINUTE);
  for (const person of model.everyone.filter(isDue)) {
    const { isBlocked, isInGroup, isVerified, email } = person;
    const standing = JSON.stringify([isBlocked, isInGroup, isVerified, email]);
    const doubtful = person.credentials.filter(({ foundDeadIn }) => foundDeadIn !== standing);
    await checkPerson(world, person, doubtful);
    for (const dead of doubtful.filter((one) => !model.isLive(one))) {
      dead.foundDeadIn = standing;
    }
    person.checkedAt = model.now;
  }
}

/** Everyone leaves the group first, so that each restricted token that is left has to fail. */
export async function checkAtEnd(world) {
  for (const person of world.model.everyone) {
    if (person.isInGroup && !person.isDeleted) {
      await world.administrator.removeFromGroup(person);
      person.isInGroup = false;
    }
    await checkPerson(world, person, person.credentials);
  }
}
