import { beforeAll, expect, inject, test } from "vitest";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { startEveryKind } from "../../support/stand-ins/all.ts";
import { DOORS } from "./doors.ts";
import { BYSTANDER } from "./openid-doors.ts";
import { CONTROL, RULES } from "./rules.ts";
import { SIGN_INS, verdictOf } from "./verdicts.ts";
import { newVisit, ORIGIN, rememberHashes } from "./visit.ts";

const providers = await startEveryKind();
const foyer = useFoyer(
  { FOYER_URL: ORIGIN, FOYER_EMAIL_CODE: "on", FOYER_TRUST_DEVICE_DAYS: "30", ...providers.env },
  [BYSTANDER],
);

beforeAll(() => {
  rememberHashes(foyer);
  foyer.dialogs = {
    google: foyer.google.register(ORIGIN).FOYER_GOOGLE_AUTHORIZATION_URL,
    facebook: foyer.facebook.register(ORIGIN).FOYER_FACEBOOK_AUTHORIZATION_URL,
  };
});

const lastId = async (table) => (await foyer.db(table).max("id as id").first()).id ?? 0;

/** Knocks at a door under a rule, and tells what came of the knock alone. */
async function tryDoor(door, rule, node) {
  const visit = await newVisit(foyer);
  const held = await door.prepare(visit);
  await rule.impose(visit, door);

  const before = await lastId("audit_events");
  visit.node = node;
  visit.requests.length = 0;
  const opens = Boolean(await door.knock(visit, held));
  const events = await foyer.db("audit_events").where("id", ">", before);
  return { visit, opens, events };
}

function expectVerdict(door, verdict, { visit, opens, events }) {
  const check = (what, actual) => expect.soft(actual, `${door.name}: ${what}`);
  const client = door.hasClient ? visit.clientID : null;
  const isNewcomer = ["signUp", "guest"].includes(door.kind);
  const logged = (wanted) =>
    events
      .filter(({ kind }) => kind === wanted)
      .filter(({ account_id: id }) => isNewcomer || id === null || id === visit.account.id)
      .map(({ client_id, detail }) => ({ client: client_id, cause: detail.split(", ").at(-1) }));
  const statuses = visit.requests.map(({ status }) => status);

  check(`opens (${verdict.because ?? verdict.cause ?? verdict.answer})`, opens).toBe(verdict.opens);
  check("the worst status", Math.max(...statuses)).toBeLessThan(500);
  const signsIn = verdict.opens && SIGN_INS.includes(door.kind);
  check("signed_in", logged("signed_in")).toMatchObject(signsIn ? [{ client }] : []);
  if (verdict.opens || verdict.cause) {
    const refusals = verdict.opens ? [] : [{ client, cause: verdict.cause }];
    check("sign_in_refused", logged("sign_in_refused")).toEqual(refusals);
  }
  if (verdict.answer) {
    const { status, text } = visit.requests.at(-1);
    check("the answer", `${status} ${text}`).toMatch(verdict.answer);
  }
}

/** The completeness test believes what a door claims, so here the door has to show it. */
async function expectClaims({ name, routes, protocol }, { visit }) {
  const used = visit.requests.map(({ route }) => route);
  expect.soft(used, `${name}: routes`).toEqual(expect.arrayContaining(routes));
  if (protocol) {
    const tokens = foyer.db("tokens").where("account_id", ">=", visit.account.id);
    expect.soft(await tokens.pluck("protocol"), `${name}: protocol`).toContain(protocol);
  }
}

/** Each database gets every door and every rule. A third of their pairs go to PostgreSQL, the rest to SQLite. */
function doorsFor(rule) {
  const databaseOf = (index) => ((index + RULES.indexOf(rule)) % 3 === 0 ? "postgres" : "sqlite");
  return DOORS.filter((_, index) => rule === CONTROL || databaseOf(index) === inject("database"));
}

test.for(RULES.map((rule) => [rule.name, rule]))("every door, when %s", async ([, rule]) => {
  const node = rule.env ? await addNode(foyer, rule.env) : foyer;
  if (rule.env) {
    rememberHashes(node);
  }
  foyer.requiringVerification = await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "required" });
  rememberHashes(foyer.requiringVerification);
  for (const door of doorsFor(rule)) {
    const verdict = verdictOf(rule, door);
    if (verdict.isImpossible) {
      continue;
    }
    const result = await tryDoor(door, rule, node).catch((cause) => {
      throw new Error(`Could not try ${door.name}`, { cause });
    });
    expectVerdict(door, verdict, result);
    if (rule === CONTROL) {
      await expectClaims(door, result);
    }
  }
});
