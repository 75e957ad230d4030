import { randomUUID } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { claimsOf, newEmail, PASSWORD, pathOf, tally, times } from "../../support/api.ts";
import { newBackend } from "../../support/backend.ts";
import { newProver } from "../../support/dpop-prover.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import {
  allMailTo,
  askForChange,
  askForReset,
  linksIn,
  useLink,
  verifiedAccount,
} from "../../support/mail.ts";
import { expectProblem } from "../../support/problems.ts";
import { googleUser } from "../../support/providers.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer();
let backend;
let admin;
beforeAll(async () => {
  [backend, admin] = [await newBackend(foyer), await newAdmin(foyer)];
});

const at = ({ id }) => `/account?accountID=${id}`;
const statuses = (answers) => tally(answers.map(({ status }) => status));
const newGroup = async () => (await backend.post("/group", { name: `g-${randomUUID()}` })).json;
const welcomeLink = async (email) =>
  pathOf((await foyer.smtp.nextMail(email, /^Your account at/)).links[0]);

describe("a new account", () => {
  test("has all that was given, and signs in", async () => {
    const [one, other] = [await newGroup(), await newGroup()];
    const fields = {
      email: newEmail(),
      username: "Ada",
      name: "Ada <b>",
      language: "de",
      permissions: ["refunds"],
      emailVerified: true,
    };
    const groups = [one.name.toUpperCase(), { groupID: other.groupID }, one.groupID];
    const made = await backend.post("/account", { ...fields, password: PASSWORD, groups });
    expect([made.status, made.json.groups.length]).toEqual([201, 2]);
    expect(made.json).toMatchObject({ ...fields, state: "active" });
    expect((await admin.get(pathOf(made.location))).json).toEqual(made.json);
    expect((await foyer.signIn("ada")).status).toBe(200);
  });

  test("without a password gets one mail, whose link sets one and verifies the address", async () => {
    const email = newEmail();
    const made = await admin.post("/account", { email });
    expect(made.json).toMatchObject({ emailVerified: false, hasPassword: false });
    expect(await allMailTo(foyer, email)).toHaveLength(1);
    await useLink(foyer, await welcomeLink(email), { password: PASSWORD });
    expect((await admin.get(pathOf(made.location))).json).toMatchObject({
      emailVerified: true,
      hasPassword: true,
    });
  });

  test("is not made by a refused request, and only once by several", async () => {
    const email = newEmail();
    for (const [fields, status, code] of [
      [{ email: undefined }, 400, 1201],
      [{ email: "ada" }, 400, 1211],
      [{ password: "" }, 400, 1251],
      [{ username: "a b" }, 400, 1211],
      [{ groups: ["no such group"] }, 400, 1211],
      [{ email: admin.email.toUpperCase() }, 403, 1351],
    ]) {
      expectProblem(await backend.post("/account", { email, ...fields }), status, code);
    }
    const guest = callerWith(foyer, (await foyer.newGuest()).token);
    expectProblem(await guest.post("/account", { email }), 401, 1410);
    for (const fields of [() => ({ email }), () => ({ email: newEmail(), username: "bob" })]) {
      expect(statuses(await times(4, () => backend.post("/account", fields())))).toEqual({
        201: 1,
        403: 3,
      });
    }
  });
});

describe("a corrected address", () => {
  test("ends the old one's links, and takes over none of its verification", async () => {
    const [user, email] = [await verifiedAccount(foyer), newEmail()];
    const { reset } = await askForReset(foyer, user.email);
    const { confirm, undo } = await askForChange(foyer, user, newEmail());
    const copy = (await backend.get(at(user))).json;
    expect((await backend.put(at(user), { ...copy, email })).json).toMatchObject({
      email,
      emailVerified: false,
      state: "inactive",
      hasPendingEmail: false,
    });
    for (const link of [reset, confirm, undo]) {
      expect(
        (await useLink(foyer, link, { password: "eight candles by the door" })).status,
      ).toBeGreaterThanOrEqual(400);
    }
    await foyer.smtp.nextMail(user.email, /^Email address changed/);
    expectProblem(await foyer.signIn(user.email), 404, 1404);
    await useLink(foyer, (await linksIn(foyer, email, "verify"))[0]);
    expect(claimsOf((await foyer.signIn(email)).json.token)).toMatchObject({
      sub: user.id,
      email_verified: true,
    });
  });

  test("lets a stranger who reads its mail take back the address, and no more", async () => {
    const [user, email] = [await foyer.newAccount(), newEmail()];
    await backend.put(at(user), { email });
    await useLink(foyer, (await linksIn(foyer, email, "verify"))[1]);
    expect((await admin.get(at(user))).json).toMatchObject({ email: null, state: "active" });
  });

  test("gets the welcome that went to a typo", async () => {
    const [typo, email] = [newEmail(), newEmail()];
    const { location } = await backend.post("/account", { email: typo, emailVerified: true });
    const lost = await welcomeLink(typo);
    await backend.put(pathOf(location), { email });
    await useLink(foyer, lost, { password: "eight candles by the door" });
    expect((await backend.get(pathOf(location))).json.hasPassword).toBe(false);
    await useLink(foyer, await welcomeLink(email), { password: PASSWORD });
    expect((await foyer.signIn(email)).status).toBe(200);
  });

  test("is not undone by an older copy, and a person's token changes neither it nor groups", async () => {
    const [user, email, group] = [await foyer.newAccount(), newEmail(), await newGroup()];
    const older = (await admin.get(at(user))).json;
    await backend.put(at(user), { email, emailVerified: true, groups: [group.name] });
    const now = { email, emailVerified: true, groups: [{ groupID: group.groupID }] };
    expect((await admin.put(at(user), { ...older, name: "Ada" })).json).toMatchObject({
      ...now,
      name: "Ada",
    });
    for (const person of [admin, callerWith(foyer, user.token)]) {
      for (const edit of [
        { email: newEmail(), groups: [] },
        { email: 1, groups: 1 },
      ]) {
        expect((await person.put(at(user), edit)).json).toMatchObject(now);
      }
    }

    expect((await backend.put(at(user), older)).json).toMatchObject({ email, groups: [] });
    expect((await backend.put(at(user), { email: user.email })).json.email).toBe(user.email);
  });

  test("goes to one of those who want it, and the others are left as they were", async () => {
    const [guests, email, group] = [await times(4, foyer.newGuest), newEmail(), await newGroup()];
    const edit = { email, permissions: ["won"], groups: [group.groupID] };
    const answers = await Promise.all(guests.map((guest) => backend.put(at(guest), edit)));
    expect(statuses(answers)).toEqual({ 200: 1, 403: 3 });
    const after = await Promise.all(guests.map((guest) => backend.get(at(guest))));
    expect(tally(after.map(({ json }) => json.permissions.length + json.groups.length))).toEqual({
      2: 1,
      0: 3,
    });
  });
});

describe("another token", () => {
  const newToken = (caller, id) => caller.post(`/account/tokens?accountID=${id}`);

  test("for an API account has the powers of its first, and outlives it", async () => {
    const first = (await admin.post("/auth/account", { permissions: ["*"] })).json;
    const second = await newToken(backend, first.accountID);
    expect(second.status).toBe(201);
    expect(claimsOf(second.json.jwt)).toMatchObject({ sub: first.accountID, aud: "rest" });
    await backend.delete(`/account/tokens?accessTokenID=${claimsOf(first.jwt).jti}`);
    expectProblem(await callerWith(foyer, first.jwt).get("/account"), 401, 1402);
    expect((await callerWith(foyer, second.json.jwt).get("/account")).status).toBe(200);

    await backend.put(at({ id: first.accountID }), { state: "blocked" });
    expectProblem(await newToken(admin, first.accountID), 403, 1452);
  });

  test("is never for a person, nor for a guest to get", async () => {
    const { token } = (await signInWith(foyer, googleUser())).sent;
    await foyer
      .db("accounts")
      .where({ uuid: claimsOf(token).sub })
      .update({ email: null, email_key: null });
    for (const id of [admin.id, claimsOf(token).sub]) {
      expectProblem(await newToken(backend, id), 403, 1410);
    }
    expectProblem(await newToken(backend, randomUUID()), 404, 1102);
    const guest = await foyer.newGuest();
    expectProblem(await newToken(callerWith(foyer, guest.token), guest.id), 401, 1410);
  });
});

test("a backend does not remove the last administrator", async () => {
  expect((await backend.put(at(admin), { state: "deleted" })).json.detail).toContain(
    "last administrator",
  );
});

test("a DPoP proof works once, on whichever node", async () => {
  const [prover, nodes] = [
    await newProver(foyer),
    [foyer, await addNode(foyer, { FOYER_URL: foyer.url })],
  ];
  const token = await backend.newToken({}, { dpop: await prover.prove("POST", "/oidc/token") });
  const headers = {
    authorization: `DPoP ${token}`,
    dpop: await prover.prove("GET", "/group", token),
  };
  expect(statuses(await times(6, (n) => nodes[n % 2].get("/group", headers)))).toEqual({
    200: 1,
    401: 5,
  });
  const dpop = await prover.prove("GET", "/group", token);
  expect((await nodes[1].get("/group", { ...headers, dpop })).status).toBe(200);
});
