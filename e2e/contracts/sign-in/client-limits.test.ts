import { beforeAll, expect, test } from "vitest";
import { createGroup, setGroups } from "../../../src/core/features/administration/manage-groups.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { newAdmin } from "../../support/admin.ts";
import { basic, bearer, PASSWORD } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { checkToken, newMember, PROTOCOLS } from "../../support/protocols.ts";
import { enrolTotp } from "../../support/totp.ts";

const SECRET = "the secret of every backend here";
const foyer = useFoyer({}, [
  { clientID: "crew", secret: SECRET, allowedGroups: ["crew"] },
  { clientID: "guarded", secret: SECRET, requireSecondFactor: true },
  { clientID: "passwordless", secret: SECRET, config: { disableStrategies: ["password"] } },
]);

const as = (clientID) => basic(clientID, SECRET);
const isValidFor = async (clientID, token) =>
  (await foyer.postJson("/checkAuthToken", { token }, as(clientID))).json.valid;

let crew;
beforeAll(async () => {
  crew = (await createGroup(foyer.core, OPERATOR, "Crew")).group;
});

const leaveCrew = ({ id }) => setGroups(foyer.core, OPERATOR, id, () => []);

async function crewMember() {
  const person = await newMember(foyer);
  await setGroups(foyer.core, OPERATOR, person.id, () => [crew.id]);
  return person;
}

test.each([
  ["/login", "username", 403, "strategy_disabled"],
  ["/v1/login", "identifier", 403, "strategy_disabled"],
  ["/auth/login.json", "username", 400, "strategy_disabled"],
  ["/api/v3/auth/recovery", "username", 403, expect.stringContaining("does not allow")],
])("a backend's disableStrategies holds at %s, right or wrong", async (path, field, ...refusal) => {
  const { username } = await newMember(foyer);
  for (const password of [PASSWORD, "a wrong guess"]) {
    const fields = { [field]: username, password, recoveryKey: password, newPassword: PASSWORD };
    const { status, json } = await foyer.postJson(path, fields, as("passwordless"));
    expect([status, json.reason]).toEqual(refusal);
  }
});

test("a backend is told that a token is valid only if it admits the account", async () => {
  const [member, outsider, guest] = [
    await crewMember(),
    await newMember(foyer),
    await foyer.newGuest(),
  ];
  expect(await isValidFor("crew", member.token)).toBe(true);
  for (const { token } of [outsider, guest]) {
    expect([await isValidFor("crew", token), await isValidFor("guarded", token)]).toEqual([
      false,
      false,
    ]);
    expect((await checkToken(foyer, token)).valid).toBe(true);
  }
});

test("gorb refreshes for a backend only while the account is in its group", async () => {
  const member = await crewMember();
  const login = { email: member.email, password: PASSWORD };
  const refresh = ({ json }) =>
    foyer.postJson("/v1/refresh", { refresh_token: json.refresh_token }, as("crew"));
  const refreshed = await refresh(await foyer.postJson("/v1/login", login, as("crew")));
  expect(refreshed.status).toBe(200);

  await leaveCrew(member);
  expect(await refresh(refreshed)).toMatchObject({ status: 403, json: { reason: "not_in_group" } });
  // The refusal has not used the token up.
  foyer.clock.advance(60_000);
  await setGroups(foyer.core, OPERATOR, member.id, () => [crew.id]);
  expect((await refresh(refreshed)).status).toBe(200);
});

test("a sign-in with a second factor stays one through its refreshes", async () => {
  const { email, token } = await newMember(foyer);
  const login = { email, password: PASSWORD, totpCode: (await enrolTotp(foyer, token))() };
  let { json } = await foyer.postJson("/v1/login", login, as("guarded"));
  for (let round = 0; round < 2; round++) {
    const { refresh_token } = json;
    ({ json } = await foyer.postJson("/v1/refresh", { refresh_token }, as("guarded")));
    expect(await isValidFor("guarded", json.access_token)).toBe(true);
  }
});

test("Swiftarr's recovery gives an outsider no token, and leaves their password", async () => {
  const recover = ({ username }) =>
    foyer.postJson(
      "/api/v3/auth/recovery",
      { username, recoveryKey: PASSWORD, newPassword: "a new one for the voyage" },
      as("crew"),
    );
  const outsider = await newMember(foyer);
  expect((await recover(outsider)).status).toBe(403);
  expect((await foyer.signIn(outsider.email)).status).toBe(200);
  expect((await recover(await crewMember())).status).toBe(200);
});

test.each(["crew", "stored"])(
  "a token for the client %s stops when its holder leaves the group, and can still log out",
  async (clientID) => {
    await (await newAdmin(foyer)).post("/client", { clientID: "stored", allowedGroups: ["crew"] });
    const member = await crewMember();
    const login = { email: member.email, password: PASSWORD };
    const { token } = (await foyer.postJson(`/auth/login?clientID=${clientID}`, login)).json;
    const verdicts = async () => [
      (await checkToken(foyer, token)).valid,
      (await foyer.readAccount({ id: member.id, token })).status,
    ];
    expect(await verdicts()).toEqual([true, 200]);

    await leaveCrew(member);
    expect(await verdicts()).toEqual([false, 401]);
    const logout = await foyer.postJson(`/auth/logout?clientID=${clientID}`, {}, bearer(token));
    expect(logout.status).toBe(204);
  },
);

test("Swiftarr's whoami says admin only for a token that has an administrator's powers", async () => {
  const admin = await newAdmin(foyer);
  const levelOf = async ({ token }) =>
    (await foyer.get("/api/v3/user/whoami", bearer(token))).json.accessLevel;
  expect(await levelOf(await PROTOCOLS.entrecode.signIn(foyer, admin))).toBe("verified");
  expect(await levelOf(admin)).toBe("admin");
});

test("Swiftarr's shared token is replaced by the first sign-in with a second factor", async () => {
  const person = await newMember(foyer);
  const logIn = async (more) => (await PROTOCOLS.swiftarr.signIn(foyer, person, more)).token;
  const byPassword = await logIn();
  const code = await enrolTotp(foyer, person.token);

  const withCode = await logIn({ totpCode: code() });
  expect(await isValidFor("guarded", withCode)).toBe(true);
  expect((await checkToken(foyer, byPassword)).valid).toBe(false);
  expect(await logIn({ totpCode: code(1) })).toBe(withCode);
});
