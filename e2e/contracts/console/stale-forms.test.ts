import { describe, expect, test } from "vitest";
import { openSetup } from "../../../src/core/features/administration/first-administrator.ts";
import { MINUTE } from "../../../src/platform/clock.ts";
import { newAdmin } from "../../support/admin.ts";
import { claimsOf, pathOf, tally, times } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { startFoyer, useFoyer } from "../../support/foyer.ts";
import { verifiedAccount } from "../../support/mail.ts";
import { openIdClients } from "../../support/openid.ts";
import { adminBrowser, alertOf, errorAt, find, signedInBrowser } from "../../support/session.ts";
import { newGroup, sendForm, valuesOn } from "../../support/tasks.ts";

const foyer = useFoyer({}, openIdClients());
const twoAdmins = () => times(2, () => adminBrowser(foyer));
const CHANGED = /was changed after you opened the form/;

describe("a form that was opened before another change", () => {
  test("does not open a restricted app to everybody", async () => {
    const [[one, other], api] = [await twoAdmins(), await newAdmin(foyer)];
    await api.post("/client", { clientID: "intranet", callbackURL: CALLBACK });
    const [path, stored] = [
      "/admin/client/edit?id=intranet",
      async () => (await api.get("/client?clientID=intranet")).json,
    ];
    const old = await one.get(path);
    const warned = await sendForm(other, await other.get(path), {
      allowedGroups: "Staff\r\nBoard",
      switches: "requireSecondFactor",
    });
    await sendForm(other, warned);

    const back = await sendForm(one, old, { name: "Typed", switches: "deviceFlow" });
    expect([back.status, alertOf(back), errorAt(back, "allowedGroups")]).toEqual([
      409,
      expect.stringMatching(CHANGED),
      "Changed in the meantime to: Staff, Board",
    ]);
    expect(await stored()).toMatchObject({ name: "intranet", allowedGroups: ["Staff", "Board"] });

    expect((await sendForm(one, back)).status).toBe(303);
    expect(await stored()).toMatchObject({
      name: "Typed",
      allowedGroups: ["Staff", "Board"],
      requireSecondFactor: true,
      deviceFlow: true,
    });
  });

  test("does not make a demoted person an administrator again, even through a new sign-in", async () => {
    const [[one, other], person] = [await twoAdmins(), await newAdmin(foyer)];
    const path = `/admin/accounts/${person.id}/permissions`;
    const old = await one.get(path);
    await sendForm(other, await other.get(path), { role: [] });
    expect((await sendForm(one, old, { permissions: "billing" })).status).toBe(409);

    foyer.clock.advance(11 * MINUTE);
    const { location } = await sendForm(one, old, { permissions: "billing" });
    const back = await one.follow(one.signIn(one, location));
    expect(alertOf(back)).toMatch(CHANGED);
    await sendForm(one, back);
    expect((await foyer.readAccount(person)).json.permissions).toEqual(["billing"]);
  });

  test("keeps both administrators' changes to a list of lines", async () => {
    const [[one, other], person] = [await twoAdmins(), await foyer.newAccount()];
    const path = `/admin/accounts/${person.id}/permissions`;
    await one.post(path, { permissions: "kept\nrevoked\ndropped" });
    const old = await one.get(path);
    await other.post(path, { permissions: "kept\ndropped\ntheirs" });

    await sendForm(one, await sendForm(one, old, { permissions: "kept\r\nrevoked\r\nmine" }));
    expect((await foyer.readAccount(person)).json.permissions).toEqual(["kept", "mine", "theirs"]);
  });

  test("keeps both administrators' changes to an account's groups", async () => {
    const [[one, other], person] = [await twoAdmins(), await foyer.newAccount()];
    const [left, joined] = [await newGroup(one, "Left"), await newGroup(one, "Joined")];
    const path = `/admin/accounts/${person.id}/groups`;
    await one.post(path, { groups: left });
    const old = await one.get(path);
    await other.post(path, { groups: await newGroup(other, "New") });

    await sendForm(one, await sendForm(one, old, { groups: [left, joined] }));
    expect((await foyer.readAccount(person)).json.groups.map(({ name }) => name)).toEqual([
      "Joined",
      "New",
    ]);
  });

  test("does not erase the name, and shows it as text", async () => {
    const owner = await signedInBrowser(foyer);
    const old = await owner.get("/account/profile");
    await owner.post("/account/profile", { name: "<b>Ada</b>", language: "en" });
    const back = await sendForm(owner, old, { language: "de" });
    expect([valuesOn(back), back.text.includes("<b>Ada")]).toMatchObject([
      { name: "<b>Ada</b>", language: "de" },
      false,
    ]);
  });

  test("keeps what was typed where both changed the same field", async () => {
    const owner = await signedInBrowser(foyer);
    const old = await owner.get("/account/username");
    await owner.post("/account/username", { username: "first" });
    const back = await sendForm(owner, old, { username: "second" });
    expect([valuesOn(back).username, errorAt(back, "username")]).toEqual([
      "second",
      "Changed in the meantime to: first",
    ]);
  });
});

test("a double click saves, and is no conflict with itself", async () => {
  const owner = await signedInBrowser(foyer);
  const page = await owner.get("/account/profile");
  const answers = await times(2, () => sendForm(owner, page, { name: " Ada " }));
  expect(
    [...answers, await sendForm(owner, page, { name: " Ada " })].map(({ status }) => status),
  ).toEqual([303, 303, 303]);
});

test("of forms that are saved at the same moment, one is saved", async () => {
  const [admins, api, person] = [
    await times(4, () => adminBrowser(foyer)),
    await newAdmin(foyer),
    await foyer.newAccount(),
  ];
  await api.post("/client", { clientID: "raced" });
  const groups = await times(4, (index) => newGroup(admins[0], `Raced ${index}`));
  const FORMS = [
    ["/admin/client/edit?id=raced", (index) => ({ name: `Name ${index}` })],
    [`/admin/accounts/${person.id}/permissions`, (index) => ({ permissions: `p${index}` })],
    [`/admin/accounts/${person.id}/groups`, (index) => ({ groups: groups[index] })],
  ];
  for (const [path, edit] of FORMS) {
    const pages = await times(4, (index) => admins[index].get(path));
    const answers = await times(4, (index) => sendForm(admins[index], pages[index], edit(index)));
    expect(tally(answers.map(({ status }) => status)), path).toEqual({ 303: 1, 409: 3 });
  }
});

describe("after a second tab has switched accounts", () => {
  async function switched(open) {
    const [browser, second] = [await signedInBrowser(foyer), await verifiedAccount(foyer)];
    const page = await open(browser);
    expect(page.text).toContain(browser.email);
    await browser.signIn(second);
    return { browser, second, page };
  }

  test("the device page signs the device in as nobody but whom it named", async () => {
    const { json } = await foyer.postForm("/oidc/device-authorization", {
      client_id: "tv",
      scope: "openid",
    });
    const poll = async () =>
      (
        await foyer.postForm("/oidc/token", {
          grant_type: "urn:ietf:params:oauth:grant-type:device_code",
          client_id: "tv",
          device_code: json.device_code,
        })
      ).json;
    const { browser, second, page } = await switched(async (one) =>
      sendForm(one, await one.get("/oidc/device"), { user_code: json.user_code }),
    );

    const back = await sendForm(browser, page);
    expect([alertOf(back), valuesOn(back).user_code]).toEqual([
      expect.stringMatching(/another account signed in/),
      json.user_code,
    ]);
    expect((await poll()).error).toBe("authorization_pending");

    const again = await sendForm(browser, back);
    expect(again.text).toContain(`signed in as ${second.email}`);
    await sendForm(browser, again);
    expect(claimsOf((await poll()).id_token).sub).toBe(second.id);
  });

  test("the logout page signs nobody else out", async () => {
    const { browser, page } = await switched((one) => one.get("/oidc/logout"));
    const back = await sendForm(browser, page, { logout: "yes" });
    expect([back.status, await browser.isSignedIn()]).toEqual([409, true]);
  });

  test("the account page connects nothing to the other", async () => {
    const { browser, page } = await switched((one) => one.get("/account?section=security"));
    expect((await browser.post(find(page, /action="(\/auth\/google[^"]+)"/))).status).toBe(409);
  });

  test("the setup page makes nobody else an administrator", async () => {
    const node = await startFoyer();
    const browser = await signedInBrowser(node);
    const page = await browser.get(pathOf(await openSetup(node.core)));
    await browser.signIn(await node.newAccount());
    expect((await sendForm(browser, page)).status).toBe(409);
    expect((await browser.get("/admin")).status).toBe(403);
  });
});
