import { expect, test } from "vitest";
import { sweep } from "../../../src/core/features/installation/sweep.ts";
import { DAY } from "../../../src/platform/clock.ts";
import { from, newEmail, PASSWORD, times } from "../../support/api.ts";
import { startFoyer, useFoyer } from "../../support/foyer.ts";
import { askForChange, resetPassword, useLink, verifiedAccount } from "../../support/mail.ts";
import { newMember, PROTOCOLS } from "../../support/protocols.ts";
import { adminBrowser, alertOf, eventsOf, find, signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer({ FOYER_TRUST_PROXY: "1" });

const rowsOf = ({ text }) => text.match(/<time /g)?.length ?? 0;

test("a sign-in and a failure are logged in every protocol", async () => {
  const member = await newMember(foyer);
  const before = (await eventsOf(foyer, member.id)).length;
  for (const protocol of Object.values(PROTOCOLS)) {
    await protocol.signIn(foyer, member);
    await protocol.signIn(foyer, { ...member, password: "not the password" });
  }
  const events = (await eventsOf(foyer, member.id)).slice(before);
  expect(events.map(({ kind, detail }) => `${kind} ${detail}`)).toEqual(
    ["", "auth1, ", "swiftarr, ", "gorb, ", "signal, "].flatMap((api) => [
      `signed_in ${api}password`,
      "sign_in_failed password",
    ]),
  );
  expect(events[0]).toMatchObject({
    at: foyer.clock.now(),
    client_id: "shop",
    ip_address: "127.0.0.1",
    actor_id: null,
  });
});

test("an account's life is logged, with the administrator who acted and their address", async () => {
  const admin = await signedInBrowser(foyer, { permissions: ["*"], headers: from("203.0.113.5") });
  const account = await verifiedAccount(foyer);
  const email = newEmail();
  await useLink(foyer, (await askForChange(foyer, account, email)).confirm);
  await foyer.get(`/auth/logout?clientID=shop&token=${account.token}`);
  await resetPassword(foyer, email);
  await admin.post(`/admin/accounts/${account.id}/block`);

  const events = await eventsOf(foyer, account.id);
  expect(events.map(({ kind }) => kind).join(" ")).toBe(
    "account_created signed_in email_verified email_change_requested email_changed signed_out " +
      "password_reset_requested password_changed signed_in account_blocked",
  );
  const row = find(
    await admin.get(`/admin/audit?account=${email}&kind=account_blocked`),
    /<tbody>(.*)<\/tbody>/s,
  );
  expect(row).toMatch(new RegExp(`${admin.email}.* blocked .*${email}.*203\\.0\\.113\\.5`, "s"));

  await admin.post(`/admin/accounts/${account.id}/unblock`);
  const owner = await foyer.submitPage("/auth/login?clientID=shop", { email, password: PASSWORD });
  const page = await foyer.get("/account?section=devices", {
    accept: "text/html",
    cookie: owner.cookies[0].split(";")[0],
  });
  expect([page.text.includes("By an administrator"), page.text.includes("203.0.113.5")]).toEqual([
    true,
    false,
  ]);
});

test("what cannot be logged does not happen", async () => {
  const node = await startFoyer();
  const [admin, account] = [await adminBrowser(node), await node.newAccount()];
  const state = async () => [
    await node.db("accounts").orderBy("id"),
    await node.db("tokens").orderBy("id"),
  ];
  const before = await state();
  await node.db.schema.renameTable("audit_events", "elsewhere");

  const answers = [
    await node.signIn(account.email),
    await node.signUp(newEmail()),
    await admin.post(`/admin/accounts/${account.id}/block`),
  ];
  expect(answers.map(({ status }) => status)).toEqual([503, 503, 503]);
  expect(await state()).toEqual(before);
});

test("the log is filtered by account, client and kind, and paged", async () => {
  const node = await startFoyer();
  const [admin, member] = [await adminBrowser(node), await signedInBrowser(node)];
  await times(52, () => member.post("/auth/login?clientID=shop", { continueAs: member.id }));
  await admin.post(`/admin/accounts/${member.id}/reset`);
  const log = (query) => admin.get(`/admin/audit?${query}`);

  const first = await log("clientID=shop");
  expect([rowsOf(first), rowsOf(await admin.get(find(first, /href="([^"]+)">Older/)))]).toEqual([
    50, 2,
  ]);
  expect(rowsOf(await log("kind=account_created"))).toBe(2);
  expect(rowsOf(await log(`account=${admin.email}`))).toBe(3);
  expect(rowsOf(await log(`account=${admin.id}&clientID=shop`))).toBe(0);
  expect(alertOf(await log("account=nobody"))).toMatch(/no account/);
});

test("events go after FOYER_AUDIT_DAYS, and the chart keeps their days", async () => {
  const node = await startFoyer({ FOYER_AUDIT_DAYS: "3" });
  const account = await node.newAccount();
  await times(2, () => node.signIn(account.email, "wrong"));
  node.clock.advance(2 * DAY);
  await node.signIn(account.email);
  node.clock.advance(2 * DAY);
  await sweep(node.core);
  expect((await eventsOf(node, account.id)).map(({ kind }) => kind)).toEqual(["signed_in"]);

  const { text } = await (await adminBrowser(node)).get("/admin");
  const days = [...text.matchAll(/: (\d+) sign-ins, (\d+) failures/g)].map(
    ([, good, bad]) => `${good}/${bad}`,
  );
  expect(days.slice(-6)).toEqual(["0/0", "1/2", "0/0", "1/0", "0/0", "1/0"]);
});

test("the overview tells why mail is stuck", async () => {
  const node = await startFoyer();
  await node.smtp.stop();
  await node.newAccount();
  const admin = await adminBrowser(node);
  await expect.poll(async () => (await admin.get("/admin")).text).toMatch(/Failing.*ECONNREFUSED/s);
});
