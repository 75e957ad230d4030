import { expect, test } from "vitest";
import { HOUR, MINUTE } from "../../../src/platform/clock.ts";
import { newAdmin } from "../../support/admin.ts";
import { from, holderOf, newEmail, PASSWORD, times } from "../../support/api.ts";
import { CLIENTS } from "../../support/clients.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { installForTest, startFoyer, useFoyer } from "../../support/foyer.ts";
import { allMailTo } from "../../support/mail.ts";
import { openIdClients, relyingParty } from "../../support/openid.ts";
import { newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { adminBrowser, eventsOf, find, newBrowser } from "../../support/session.ts";
import { sendForm } from "../../support/tasks.ts";

const foyer = useFoyer({ FOYER_TRUST_PROXY: "1" }, openIdClients());

/** What is logged about an account while `act` runs. */
async function loggedDuring({ id }, act) {
  const before = (await eventsOf(foyer, id)).length;
  await act();
  return (await eventsOf(foyer, id))
    .slice(before)
    .map(({ kind, client_id, detail, repeats }) =>
      [kind, client_id, detail, repeats && `+${repeats}`].filter(Boolean).join(" "),
    );
}

async function throughOpenId(browser, account, clientID) {
  const { path } = await (await relyingParty(foyer, clientID)).begin();
  return browser.follow(
    sendForm(browser, await browser.follow(browser.get(path)), {
      email: account.email,
      password: PASSWORD,
    }),
  );
}

test("someone whom an app turns away is not logged as signed in", async () => {
  const account = await foyer.newAccount();
  const hosted = newBrowser(foyer);
  expect(
    await loggedDuring(account, () =>
      hosted.follow(hosted.signIn(account, "/auth/login?clientID=staff")),
    ),
  ).toEqual(["sign_in_refused staff not_in_group", "session_started password"]);
  expect(
    await loggedDuring(account, () => throughOpenId(newBrowser(foyer), account, "vault")),
  ).toEqual([
    "session_started vault password",
    "sign_in_refused vault openid, second_factor_needed",
  ]);
  const { path } = await (await relyingParty(foyer, "staff")).begin();
  expect(await loggedDuring(account, () => hosted.follow(hosted.get(path)))).toEqual([
    "sign_in_refused staff openid, not_in_group",
  ]);
});

test("an OpenID sign-in counts once, a silent renewal not at all, and a new proof again", async () => {
  const [account, browser, app] = [
    await foyer.newAccount(),
    newBrowser(foyer),
    await relyingParty(foyer, "wiki"),
  ];
  const once = ["session_started wiki password", "signed_in wiki openid, browser session"];
  expect(await loggedDuring(account, () => throughOpenId(browser, account, "wiki"))).toEqual(once);
  expect(
    await loggedDuring(account, async () =>
      app.refresh(await app.signIn(browser, { prompt: "none" })),
    ),
  ).toEqual([]);

  foyer.clock.advance(MINUTE);
  await browser.signIn(account);
  expect(await loggedDuring(account, () => app.signIn(browser))).toEqual(once.slice(1));
});

test("a flood of refusals from many addresses is one row an hour, which the console explains", async () => {
  const [admin, account] = [await adminBrowser(foyer), await foyer.newAccount()];
  await admin.post(`/admin/accounts/${account.id}/block`);
  const flood = () =>
    times(8, (index) => foyer.signIn(account.email, PASSWORD, from(`203.0.113.${index}`)));
  expect(await loggedDuring(account, flood)).toEqual(["sign_in_refused rest account_blocked +7"]);
  expect((await admin.get(`/admin/audit?account=${account.email}`)).text).toMatch(
    /was refused a sign-in to .*rest.*The account is blocked.*8 times/s,
  );

  foyer.clock.advance(HOUR);
  expect(await loggedDuring(account, flood)).toHaveLength(1);
});

test("tries during a wait, and while unverified, are logged with their cause", async () => {
  const person = newPerson();
  await PROTOCOLS.auth1.signUp(foyer, person);
  const account = holderOf((await foyer.signIn(person.email)).json.token);
  expect(await loggedDuring(account, () => PROTOCOLS.auth1.signIn(foyer, person))).toEqual([
    "sign_in_refused auth1, email_not_verified",
  ]);
  await times(3, () => foyer.signIn(person.email, "wrong"));
  expect(await loggedDuring(account, () => times(5, () => foyer.signIn(person.email)))).toEqual([
    "sign_in_refused rest locked_out +4",
  ]);
});

test("the overview counts refusals apart from sign-ins", async () => {
  const node = await startFoyer({}, await installForTest([...CLIENTS, ...openIdClients()]));
  const admin = await adminBrowser(node);
  await times(3, () => newBrowser(node).signIn(admin, "/auth/login?clientID=staff"));
  const page = await admin.get("/admin");
  const figure = (name) => find(page, new RegExp(`${name} today</span> <strong>(\\d+)`));
  expect([figure("Sign-ins"), figure("Refusals")]).toEqual(["1", "3"]);
});

test("the deeds of two deleted administrators are told apart", async () => {
  const [stays, ...gone] = await times(3, () => adminBrowser(foyer));
  const account = await foyer.newAccount();
  for (const admin of gone) {
    await admin.post(`/admin/accounts/${account.id}/reset`);
    await stays.post(`/admin/accounts/${admin.id}/delete`);
  }
  const { text } = await stays.get(`/admin/audit?account=${account.id}`);
  expect(new Set(text.match(/\w+ \(deleted\)/g))).toEqual(
    new Set(gone.map(({ id }) => `${id.slice(0, 8)} (deleted)`)),
  );
  expect(
    (await stays.get(`/admin/audit?account=${gone[0].id}&kind=password_reset_requested`)).text,
  ).toContain(account.email);
});

test("an invite names its maker, its address and who used it, until that person is erased", async () => {
  const [admin, maker, sentTo] = [await adminBrowser(foyer), await newAdmin(foyer), newEmail()];
  const [made] = (await maker.post("/invite", { email: sentTo })).json._embedded["ec:invite"];
  expect(made.createdBy).toBe(maker.id);
  const inOrder = (...parts) => new RegExp(parts.join(".*"), "s");
  expect((await admin.get("/admin/invites")).text).toMatch(
    inOrder(sentTo, "Created by", maker.email),
  );

  const user = holderOf(
    (await foyer.postJson("/auth/signup?clientID=shop", { ...newPerson(), invite: made.invite }))
      .json.token,
  );
  expect((await admin.get("/admin/invites")).text).toMatch(
    inOrder("Recently used", user.email, sentTo, maker.email),
  );
  expect((await admin.get("/admin/audit?kind=invite_used")).text).toMatch(
    inOrder(user.email, "created by ", maker.email, sentTo),
  );
  expect((await admin.get("/admin/audit?kind=invites_created")).text).toMatch(
    inOrder(maker.email, "created invites", sentTo),
  );

  await admin.post(`/admin/accounts/${user.id}/delete`);
  await allMailTo(foyer, sentTo);
  expect(await dumpDatabase(foyer.db)).not.toContain(sentTo);
});
