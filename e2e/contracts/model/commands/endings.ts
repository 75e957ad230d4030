import { expect } from "vitest";
import { bearer } from "../../../support/api.ts";
import { expectChanged, rule } from "../invariants.ts";
import { HOUR, MINUTE, SIGN_INS, UNDER_WAY } from "../model.ts";
import { browserOf } from "../world.ts";

const inConsole = (name, weight, isWanted, send, apply) => ({
  name,
  weight,
  targets: (model) => model.people.filter(isWanted),
  async run({ administrator, model }, person) {
    await send(administrator, person);
    apply(person, model);
    return true;
  },
});

const task = (name) => (administrator, person) => administrator.act(person, name);
const anyone = () => true;

const block = inConsole(
  "block",
  2,
  ({ isBlocked }) => !isBlocked,
  task("block"),
  (person, model) => {
    model.endAccess(person, "a block");
    person.isBlocked = true;
  },
);

const unblock = inConsole(
  "unblock",
  10,
  ({ isBlocked }) => isBlocked,
  task("unblock"),
  (person) => Object.assign(person, { isBlocked: false }),
);

const erase = inConsole("delete", 1, anyone, task("delete"), (person, model) =>
  model.erase(person),
);

const endTokens = inConsole("end tokens", 1, anyone, task("devices/sign-out"), (person, model) =>
  model.endKinds(person, "the console", [...SIGN_INS, ...UNDER_WAY]),
);

const joinGroup = inConsole(
  "join the group",
  4,
  ({ isInGroup }) => !isInGroup,
  (administrator, person) => administrator.addToGroup(person),
  (person) => Object.assign(person, { isInGroup: true }),
);

const leaveGroup = inConsole(
  "leave the group",
  2,
  ({ isInGroup }) => isInGroup,
  (administrator, person) => administrator.removeFromGroup(person),
  (person) => Object.assign(person, { isInGroup: false }),
);

const logOut = {
  name: "log out",
  weight: 1,
  targets: (model) => model.live(["token"]),
  async run({ foyer, model }, token) {
    const { person, value, session, family, name } = token;
    const { status } = await foyer.postJson("/auth/logout?clientID=open", {}, bearer(value));
    expect(status, rule("live", `a logout with ${name}`)).toBe(204);
    const isEnded = (one) => one === token || one === session || (family && one.family === family);
    model.end(person, "a logout", isEnded);
    return true;
  },
};

const isAt = (session) => (one) => one === session || one.session === session;

async function submit(browser, path) {
  await browser.get(path);
  return browser.post(path);
}

const signOut = {
  name: "sign out on the account page",
  weight: 2,
  targets: (model) => model.live(["session"]),
  async run({ foyer, model }, session) {
    await submit(browserOf(foyer, session), "/account/sign-out");
    model.end(session.person, "signing out", isAt(session));
    return true;
  },
};

const signOutOthers = {
  name: "sign out others",
  weight: 2,
  targets: (model) => model.live(["session"]),
  async run({ model }, session) {
    const { location } = await submit(session.browser, "/account/devices/sign-out");
    if (model.isStrict && !expectChanged(model, session, location.startsWith("/account"))) {
      return false;
    }
    const isOther = (one) => [...SIGN_INS, ...UNDER_WAY].includes(one.kind) && !isAt(session)(one);
    model.end(session.person, "signing out others", isOther);
    return true;
  },
};

const wait = (label, weight, duration) => ({
  name: `let ${label} pass`,
  weight,
  targets: (model) => (model.people.length > 0 ? [{ name: "everyone" }] : []),
  run({ model }) {
    model.clock.advance(duration);
    // Otherwise no session is idle for long, as checking it uses it.
    if (model.isStrict && duration > HOUR) {
      for (const session of model.live(["session"])) {
        session.endedBy = "an idle hour";
      }
    }
    return true;
  },
});

export const ENDING_COMMANDS = [
  block,
  unblock,
  erase,
  endTokens,
  joinGroup,
  leaveGroup,
  logOut,
  signOut,
  signOutOthers,
  wait("eleven minutes", 2, 11 * MINUTE),
  wait("a day", 1, 25 * HOUR),
];
