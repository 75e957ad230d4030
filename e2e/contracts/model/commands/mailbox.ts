import { expect } from "vitest";
import { bearer, claimsOf, pathOf } from "../../../support/api.ts";
import { useLink } from "../../../support/mail.ts";
import { googleUser } from "../../../support/providers.ts";
import { find, newBrowser } from "../../../support/session.ts";
import { goOnInBrowser, newProof, returnFromProvider, takeLink } from "../doors.ts";
import { expectChanged, rule } from "../invariants.ts";
import { DAY, isUnproved, isUnverified, NEVER, newAddress, newPassword } from "../model.ts";

const withMailbox = (isWanted) => (model) =>
  model.people.filter(
    (one) => one.email && !one.isBlocked && model.mayBeMailed(one) && isWanted(one),
  );

const isMadeWithAddress = (person) => isUnverified(person) && !isUnproved(person);

async function askForLink(world, person, kind) {
  const path = { verify: "/auth/verify-email", reset: "/auth/password-reset" }[kind];
  await world.foyer.submitPage(`${path}?clientID=open`, { email: person.email });
  return takeLink(world, person, kind);
}

/** One that is in the mailbox already, or else a new one. */
const linkFor = (world, person, kind) =>
  world.model.live([kind], [person])[0] ?? askForLink(world, person, kind);

async function follow(foyer, path, fields) {
  const answer = await useLink(foyer, path, fields);
  expect(answer.status, rule("live", "a link")).toBe(200);
  return answer;
}

const verify = {
  name: "verify the address",
  weight: 2,
  targets: withMailbox(isUnverified),
  async run(world, person) {
    const { value } = await linkFor(world, person, "verify");
    await follow(world.foyer, value, { password: person.password ?? "" });
    world.model.verify(person);
    return true;
  },
};

const askForReset = {
  name: "ask for a reset link",
  weight: 2,
  targets: withMailbox(() => true),
  run: async (world, person) => !!(await askForLink(world, person, "reset")),
};

async function reset(world, person, { withCode }) {
  const { foyer, model } = world;
  const link = await linkFor(world, person, "reset");
  const browser = newBrowser(foyer);
  const password = newPassword();
  await browser.get(link.value);
  const answer = await browser.post(link.value, { password });
  if (isUnproved(person)) {
    expect(answer.location, rule("address", `a reset of ${person.name}`)).toBeNull();
    model.releaseAddress(person);
    return true;
  }
  if (!person.isVerified) {
    model.takeOver(person);
  }
  model.setPassword(person, password);
  // The link that an undo offers leads to the app of the token that asked for the change, if any.
  const app = new URL(link.value, foyer.url).searchParams.get("clientID");
  if (app) {
    const visit = { browser, withCode, isNewProof: true, isRestricted: app === "crew" };
    await goOnInBrowser(world, person, answer, { ...visit, ...newProof(model, person) });
  }
  return true;
}

async function deny(world, person) {
  const { foyer, model } = world;
  await follow(foyer, (await linkFor(world, person, "verify")).second);
  isUnproved(person) ? model.releaseAddress(person) : model.erase(person);
  return true;
}

async function signInWithGoogle(world, person) {
  const { foyer, model } = world;
  const browser = newBrowser(foyer);
  const profile = googleUser({ email: person.email });
  const departure = await browser.get("/auth/google?clientID=open");
  const answer = await returnFromProvider(browser, departure, profile);
  if (isUnproved(person)) {
    const { token } = answer.sent;
    const isOwn = !!token && claimsOf(token).sub !== person.id;
    expect(isOwn, rule("address", "its owner gets an account of their own")).toBe(true);
    model.releaseAddress(person);
    return true;
  }
  model.takeOver(person);
  person.identities.push({ provider: "google", profile, addedAt: model.now });
  const proof = { provedAt: NEVER, hasFactor: false };
  return goOnInBrowser(world, person, answer, { browser, proof });
}

const byStranger = (deed, run) => [
  { name: `a stranger ${deed} an older account`, weight: 5, targets: withMailbox(isUnproved), run },
  {
    name: `a stranger ${deed} an account made with their address`,
    weight: 2,
    targets: withMailbox(isMadeWithAddress),
    run,
  },
];

const strangerConfirms = {
  name: "a stranger fails to confirm the address of an older account",
  weight: 10,
  targets: withMailbox((one) => isUnproved(one) && one.username && one.password),
  async run(world, person) {
    const { status } = await useLink(world.foyer, (await linkFor(world, person, "verify")).value);
    expect(status, rule("address", "a confirmation without the password")).not.toBe(200);
    return true;
  },
};

const resetPassword = {
  name: "reset the password",
  weight: 2,
  targets: withMailbox(({ isVerified }) => isVerified),
  run: reset,
};

const askForChange = {
  name: "ask for an email change",
  weight: 3,
  targets: (model) => model.live(["token"]).filter(({ person }) => model.mayBeMailed(person)),
  async run(world, token) {
    const { foyer, model } = world;
    const { person, value } = token;
    const email = newAddress();
    const { status } = await foyer.postJson("/auth/change-email", { email }, bearer(value));
    if (!expectChanged(model, token, status === 200)) {
      // A refused request counts against the old address too.
      person.mailedAt.push(model.now);
      return false;
    }
    model.endKinds(person, "a later request", ["confirmChange"]);
    const change = { email, oldEmail: person.email, requestedAt: model.now };
    (await takeLink(world, person, "confirmChange", email)).change = change;
    if (person.email && !isUnproved(person)) {
      change.undo = Object.assign(await takeLink(world, person, "undoChange"), { change });
    }
    person.emailChanges.push(change);
    return true;
  },
};

const confirmChange = {
  name: "confirm an email change",
  weight: 6,
  targets: (model) => model.live(["confirmChange"]),
  async run({ foyer, model }, link) {
    const { person, value, change } = link;
    const isCurrent = change.oldEmail === person.email;
    expect((await useLink(foyer, value)).status === 200, link.name).toBe(isCurrent);
    link.endedBy = "its use";
    if (isCurrent) {
      model.endKinds(person, "a change of address", ["verify", "reset"]);
      Object.assign(change, { isConfirmed: true, wasVerified: person.isVerified });
      Object.assign(change.undo ?? {}, { expiresAt: model.now + 7 * DAY });
      Object.assign(person, { email: change.email, isVerified: true });
    }
    return isCurrent;
  },
};

const historyOf = ({ person, change }) =>
  person.emailChanges.slice(person.emailChanges.indexOf(change));
const firstConfirmed = (link) => historyOf(link).find(({ isConfirmed }) => isConfirmed);

async function undo({ foyer, model }, link) {
  const { person, value, change } = link;
  const page = await follow(foyer, value);
  const confirmed = firstConfirmed(link);
  person.emailChanges = person.emailChanges.slice(0, -historyOf(link).length);
  const isEarlier = (one) => person.emailChanges.some((earlier) => earlier.undo === one);
  const isAboutChange = ({ kind }) => kind === "confirmChange" || kind === "undoChange";
  model.end(person, "an undo", (one) => !isEarlier(one) && (confirmed || isAboutChange(one)));
  if (confirmed) {
    Object.assign(person, { email: change.oldEmail, isVerified: confirmed.wasVerified });
    model.removeWaysIn(person, change.requestedAt);
  }
  const offered = pathOf(find(page, /href="([^"]*password-reset\/new[^"]*)"/));
  model.issue(person, "reset", { value: offered });
  return true;
}

const cancelChange = {
  name: "cancel an email change",
  weight: 4,
  targets: (model) => model.live(["undoChange"]).filter((link) => !firstConfirmed(link)),
  run: undo,
};

const undoChange = {
  name: "undo an email change",
  weight: 8,
  targets: (model) => model.live(["undoChange"]).filter(firstConfirmed),
  run: undo,
};

export const MAILBOX_COMMANDS = [
  verify,
  askForReset,
  resetPassword,
  ...byStranger("resets", reset),
  ...byStranger("denies", deny),
  ...byStranger("signs in with Google at", signInWithGoogle),
  strangerConfirms,
  askForChange,
  confirmChange,
  cancelChange,
  undoChange,
];
