import { expect, test } from "vitest";
import { basic, bearer, PASSWORD } from "../../support/api.ts";
import { runCommand } from "../../support/command.ts";
import { startFoyer } from "../../support/foyer.ts";
import { freePort } from "../../support/machine.ts";
import {
  accept,
  answerWith,
  foyerWithOldLogin,
  guessesAt,
  markedMember,
  OLD_TOKEN,
  storedPasswordOf,
  URL_SECRET,
} from "../../support/old-login.ts";
import { alertOf } from "../../support/session.ts";

const WITH_TOKEN = JSON.stringify({ token: OLD_TOKEN });

const complaintsOf = ({ logLines }) =>
  logLines.map((line) => JSON.parse(line).msg).filter((text) => text.includes("the old login"));

const OUTAGES = [
  ...[405, 408, 422, 429, 500, 503].map((status) => [
    answerWith(status, WITH_TOKEN),
    `answered ${status}`,
  ]),
  ...[302, 307].map((status) => [
    answerWith(status, WITH_TOKEN, { location: `?token=${OLD_TOKEN}` }),
    "no redirect is followed",
  ]),
  ...["", "null", "{}", '{"token":""}', '{"token":1}', '{"token":{}}', `<p>${OLD_TOKEN}`].map(
    (body) => [answerWith(200, body), "not JSON with a token"],
  ),
  [answerWith(204), "answered 204"],
  [answerWith(200, WITH_TOKEN + " ".repeat(300_000)), "more than 262144 bytes"],
  [(response) => response.destroy(), "failed"],
];

test("any answer but a token or 400 to 404 is an outage, with one line in the log and no guess", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const member = await markedMember(foyer);
  for (const [answer] of OUTAGES) {
    old.answer = answer;
    expect((await foyer.signIn(member.email)).status).toBe(503);
  }
  expect(complaintsOf(foyer)).toEqual(OUTAGES.map(([, cause]) => expect.stringContaining(cause)));
  expect([old.asked.length, await guessesAt(foyer)]).toEqual([OUTAGES.length, []]);
  expect(foyer.logLines.join()).not.toMatch(new RegExp(`${OLD_TOKEN}|${URL_SECRET}|${PASSWORD}`));

  old.answer = answerWith(201, `\uFEFF${WITH_TOKEN}`);
  expect((await foyer.signIn(member.email)).status).toBe(200);
});

test("400 to 404 are wrong guesses, whatever their body", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  for (const status of [400, 401, 402, 403, 404]) {
    old.answer = answerWith(status, WITH_TOKEN);
    const { email } = await markedMember(foyer);
    expect((await foyer.signIn(email)).json.error).toBe("wrong_password");
  }
  expect(await guessesAt(foyer)).toHaveLength(5);
});

test("the time limit covers the body, and an attempt that has waited behind it asks no more", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const [silent, slow] = [await markedMember(foyer), await markedMember(foyer)];
  old.answer = (response, { email }) => email === slow.email && response.write('{"token":"');
  const answers = await Promise.all([silent, slow, slow].map(({ email }) => foyer.signIn(email)));
  expect(answers.map(({ status }) => status)).toEqual([503, 503, 503]);
  expect(complaintsOf(foyer).filter((text) => text.includes("in 5 s"))).toHaveLength(2);
  expect([old.asked.length, await guessesAt(foyer)]).toEqual([2, []]);
});

test("every protocol and the hosted page say to try again", async () => {
  const token = "the token of the metrics";
  const foyer = await startFoyer({
    FOYER_OLD_LOGIN_URL: `http://127.0.0.1:${await freePort()}/login`,
    FOYER_METRICS_TOKEN: token,
  });
  const { email, username, password } = await markedMember(foyer);
  const answers = [
    await foyer.signIn(email),
    await foyer.postForm("/login", { usernameOrEmail: email, password }),
    await foyer.postJson("/api/v3/auth/login", {}, basic(username, password)),
    await foyer.postJson("/v1/login", { email, password }),
    await foyer.postJson("/auth/login.json", { username, password }),
  ];
  const [reason, message] = ["old_login_unavailable", expect.stringContaining("try again")];
  expect(answers.map(({ json }) => json)).toMatchObject([
    { code: 1000, detail: message },
    { reason, message },
    { error: true, reason: message },
    { reason, message },
    { error: 0, reason },
  ]);
  for (const { status, headers } of answers) {
    expect([status, headers.get("retry-after")]).toEqual([503, "5"]);
  }
  const page = await foyer.submitPage("/auth/login?clientID=shop", { email, password });
  expect([page.status, alertOf(page)]).toEqual([503, expect.stringContaining("try again")]);
  const ownForm = await foyer.postForm("/auth/login?clientID=shop", { email, password });
  expect(ownForm.sent).toEqual({ error: "auth_error" });

  expect(complaintsOf(foyer)[0]).toContain("ECONNREFUSED");
  expect((await foyer.get("/metrics", bearer(token))).text).toContain(`{reason="${reason}"} 7`);
  expect(await guessesAt(foyer)).toEqual([]);
});

test("without the setting, a marked account has an outage", async () => {
  const foyer = await startFoyer();
  expect((await foyer.signIn((await markedMember(foyer)).email)).status).toBe(503);
  expect(complaintsOf(foyer)).toEqual([expect.stringContaining("FOYER_OLD_LOGIN_URL is not set")]);
});

test("a URL that leads to Foyer itself is an outage, even if the old address is now another's", async () => {
  const foyer = await startFoyer();
  const oldLoginURL = `${foyer.url}/auth/login?clientID=rest`;
  foyer.core.settings = { ...foyer.core.settings, oldLoginURL };
  const [member, other] = [await markedMember(foyer), await foyer.newAccount()];
  expect((await foyer.signIn(member.email)).status).toBe(503);

  const mark = `old-login:${other.email}`;
  await foyer.db("accounts").where({ uuid: member.id }).update({ password_hash: mark });
  expect((await foyer.signIn(member.email)).status).toBe(503);
  expect(await storedPasswordOf(foyer, member)).toBe(mark);
  expect(complaintsOf(foyer)).toEqual(Array(2).fill(expect.stringContaining("this Foyer itself")));
});

test("an old Foyer may have an old login of its own", async () => {
  const { old, foyer: between } = await foyerWithOldLogin();
  const { email } = await markedMember(between);
  const foyer = await startFoyer({
    FOYER_OLD_LOGIN_URL: `${between.url}/auth/login?clientID=rest`,
  });
  await foyer.newAccount({ email });
  await foyer.db("accounts").update({ password_hash: `old-login:${email}` });
  old.answer = accept;
  expect((await foyer.signIn(email, "from two servers ago")).status).toBe(200);
});

test("doctor knows Foyer's own login before the server has the setting", async () => {
  const { url, installation } = await startFoyer();
  const env = { FOYER_URL: url, FOYER_OLD_LOGIN_URL: `${url}/auth/login?clientID=rest` };
  expect((await runCommand(installation, ["doctor"], env)).stdout).toMatch(
    /FAIL.*this Foyer itself/,
  );
});
