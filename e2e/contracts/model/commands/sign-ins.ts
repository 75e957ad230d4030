import { expect } from "vitest";
import { pathOf } from "../../../support/api.ts";
import { newBrowser } from "../../../support/session.ts";
import {
  APIS,
  arriveAtApp,
  authorizePath,
  giveCode,
  goOnInBrowser,
  loginPath,
  nameOf,
  newProof,
  returnFromProvider,
  takeApiToken,
  takeLink,
  takeOpenIdTokens,
} from "../doors.ts";
import { expectIssued, refreshAtGorb, refreshAtOpenId, refusalOf, rule } from "../invariants.ts";
import {
  hasWayIn,
  isUnverified,
  NEVER,
  newAddress,
  newPassword,
  newUsername,
  proofOf,
} from "../model.ts";
import { appFor } from "../world.ts";

/** Few people, so that much happens to each. One who can never get in again makes room. */
function roomForOne(model) {
  const isReachable = (one) => hasWayIn(one) || one.email || model.live(["token"], [one]).length;
  return model.people.filter(isReachable).length < 3 ? [{ name: "a newcomer" }] : [];
}

/** Also the deleted, who must not get in. */
const withPassword = (model) => model.everyone.filter(({ password }) => password);

const signUp = (api) => ({
  name: `sign up through ${api}`,
  weight: APIS[api].keeps.includes("email") ? 3 : 5,
  targets: roomForOne,
  async run(world) {
    const { foyer, model } = world;
    const all = { username: newUsername(), email: newAddress() };
    const names = Object.fromEntries(APIS[api].keeps.map((name) => [name, all[name]]));
    const fields = { ...names, password: newPassword() };
    const { json } = await APIS[api].signUp(foyer, fields);
    // Not every API tells the ID.
    const { uuid: id } = await foyer.db("accounts").where(names).first();
    const person = model.addPerson({ ...fields, id, recoveryKey: json.recoveryKey });
    if (APIS[api].tokenIn(json)) {
      takeApiToken(model, person, api, json, newProof(model, person).proof);
    }
    if (person.email) {
      await takeLink(world, person, "verify");
    }
    return true;
  },
});

const signUpAsGuest = {
  name: "sign up as a guest",
  weight: 4,
  targets: roomForOne,
  async run({ foyer, model }) {
    const { id, token: value } = await foyer.newGuest();
    const person = model.addPerson({ id });
    model.issue(person, "token", { ...newProof(model, person).proof, value, isGuest: true });
    return true;
  },
};

const signIn = (api) => ({
  name: `sign in through ${api}`,
  weight: api === "gorb" ? 3 : 2,
  targets: withPassword,
  async run({ foyer, model }, person, choices) {
    // Swiftarr's Basic header holds the password, so it cannot name a backend.
    const isRestricted = choices.isRestricted && api !== "swiftarr";
    const { proof, totpCode } = newProof(model, person, choices.withCode);
    const details = { ...proof, isRestricted };
    const fields = { password: person.password, totpCode };
    const { json } = await APIS[api].signIn(foyer, nameOf(person), fields, details);
    const isTooEarly = api === "auth1" && isUnverified(person);
    const refusal = refusalOf(person, details) ?? (isTooEarly ? "address" : undefined);
    expectIssued(person, APIS[api].tokenIn(json), refusal);
    if (!refusal) {
      takeApiToken(model, person, api, json, details);
    }
    return !refusal;
  },
});

async function signInAtPage(world, person, choices, findPage) {
  const browser = newBrowser(world.foyer);
  const typed = { email: nameOf(person), password: person.password };
  const answer = await browser.signIn(typed, await findPage(browser));
  const visit = { ...choices, browser, ...newProof(world.model, person), isNewProof: true };
  return goOnInBrowser(world, person, answer, visit);
}

const signInAtHostedPage = {
  name: "sign in at the hosted page",
  weight: 4,
  targets: withPassword,
  run: (world, person, choices) => signInAtPage(world, person, choices, () => loginPath(choices)),
};

const signInThroughOpenId = {
  name: "sign in through OpenID",
  weight: 2,
  targets: withPassword,
  run: (world, person, choices) =>
    signInAtPage(world, person, choices, async (browser) => {
      const interaction = await browser.get(authorizePath(choices));
      return pathOf((await browser.get(pathOf(interaction.location))).location);
    }),
};

function visitWith(session, choices) {
  return { ...choices, session, browser: session.browser, proof: proofOf(session) };
}

const continueAs = {
  name: "continue as",
  weight: 3,
  targets: (model) => model.live(["session"]),
  async run(world, session, choices) {
    const { browser, person } = session;
    await browser.get(loginPath(choices));
    const answer = await browser.post(loginPath(choices), { continueAs: person.id });
    return goOnInBrowser(world, person, answer, visitWith(session, choices));
  },
};

const authorizeWithSession = {
  name: "pass through OpenID with a session",
  weight: 2,
  targets: (model) => model.live(["session"]),
  async run(world, session, choices) {
    const answer = await session.browser.get(authorizePath(choices));
    return arriveAtApp(world, session.person, answer, visitWith(session, choices));
  },
};

const signInWithProvider = (provider) => ({
  name: `sign in with ${provider}`,
  weight: 3,
  targets: (model) =>
    model.people.filter(({ identities }) => identities.some((one) => one.provider === provider)),
  async run(world, person, choices) {
    const { profile } = person.identities.find((one) => one.provider === provider);
    const isNewProof = choices.asksAgain;
    const browser = newBrowser(world.foyer);
    const query = `clientID=${appFor(choices)}${isNewProof ? "&prompt=login" : ""}`;
    const departure = await browser.get(`/auth/${provider}?${query}`);
    const answer = await returnFromProvider(browser, departure, profile);
    const proof = { provedAt: isNewProof ? world.model.now : NEVER, hasFactor: false };
    return goOnInBrowser(world, person, answer, { ...choices, browser, proof, isNewProof });
  },
});

const giveCodeLater = {
  name: "give the code later",
  weight: 8,
  targets: (model) => model.live(["step"]),
  run: giveCode,
};

/** A refresh continues a sign-in. It asks for no code, and gains neither a factor nor freshness. */
const refresh = (protocol, kind, send, take) => ({
  name: `refresh through ${protocol}`,
  weight: 4,
  targets: (model) => model.live([kind]),
  async run({ foyer, model }, token) {
    const { status, json } = await send(foyer, token);
    const works = model.works(token);
    expect(status === 200, rule(works ? "live" : "group", token.name)).toBe(works);
    if (works) {
      take(model, token, json);
    }
    return works;
  },
});

function takeGorbTokens(model, family, json) {
  const { person, isRestricted } = family;
  takeApiToken(model, person, "gorb", json, { ...proofOf(family), isRestricted, family });
}

export const SIGN_IN_COMMANDS = [
  ...Object.keys(APIS).map(signUp),
  signUpAsGuest,
  ...Object.keys(APIS).map(signIn),
  signInAtHostedPage,
  signInThroughOpenId,
  continueAs,
  authorizeWithSession,
  signInWithProvider("google"),
  signInWithProvider("facebook"),
  giveCodeLater,
  refresh("gorb", "gorbRefresh", refreshAtGorb, takeGorbTokens),
  refresh("OpenID", "openIdRefresh", refreshAtOpenId, takeOpenIdTokens),
];
