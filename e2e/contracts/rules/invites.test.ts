import { beforeAll, expect, test } from "vitest";
import { createInvites } from "../../../src/core/features/administration/create-invites.ts";
import {
  createGroup,
  removeGroup,
} from "../../../src/core/features/administration/manage-groups.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { DAY, MINUTE } from "../../../src/platform/clock.ts";
import { newAdmin } from "../../support/admin.ts";
import { claimsOf, newEmail, PASSWORD, pathOf } from "../../support/api.ts";
import { edit } from "../../support/apis.ts";
import { newAuthenticator } from "../../support/authenticator.ts";
import { newBackend } from "../../support/backend.ts";
import { CALLBACK } from "../../support/clients.ts";
import { askForCode } from "../../support/email-code.ts";
import { useFoyer } from "../../support/foyer.ts";
import { beginPasskeySignUp } from "../../support/passkeys.ts";
import { googleUser } from "../../support/providers.ts";
import { adminBrowser, find, newBrowser } from "../../support/session.ts";
import { sendForm } from "../../support/tasks.ts";
import { visitProvider } from "../../support/upstream.ts";

const ORIGIN = "http://localhost:3000";
const foyer = useFoyer({ FOYER_SIGNUP: "invite", FOYER_EMAIL_CODE: "on", FOYER_URL: ORIGIN }, [
  { clientID: "club", callbackURL: CALLBACK, allowedGroups: ["Members"], claims: ["groups"] },
]);

let members;

beforeAll(async () => {
  members = (await createGroup(foyer.core, OPERATOR, "Members")).group;
  foyer.google.register(ORIGIN);
});

async function newInvite(more) {
  const request = { count: 1, groups: ["members"], clientID: "club", ...more };
  return (await createInvites(foyer.core, OPERATOR, request)).invites[0];
}

const signUpWith = (invite) =>
  foyer.postJson("/auth/signup?clientID=club", { email: newEmail(), password: PASSWORD, invite });

async function signUpAt(link) {
  const browser = newBrowser(foyer);
  const page = await browser.get(pathOf(link));
  return (await sendForm(browser, page, { email: newEmail(), password: PASSWORD })).sent.token;
}

const WAYS = {
  "its link": ({ link }) => signUpAt(link),
  "a program": async ({ code }) => (await signUpWith(code)).json.token,
  async "a provider"({ code }) {
    const { callback, cookie } = await visitProvider(
      foyer,
      `/auth/google?clientID=club&invite=${code}`,
      googleUser(),
    );
    return (await foyer.get(callback, { cookie })).sent.token;
  },
  async "a mailed code"({ code: invite }) {
    const { path, challenge, code } = await askForCode(foyer, newEmail(), {
      clientID: "club",
      invite,
    });
    return (await foyer.postJson(path, { challenge, code })).json.token;
  },
  async "a passkey"({ code: invite }) {
    const browser = newBrowser(foyer);
    const { page, options } = await beginPasskeySignUp(
      browser,
      { email: newEmail(), invite },
      "club",
    );
    return (await browser.post(page, { credential: newAuthenticator(ORIGIN).create(options) })).sent
      .token;
  },
};

test.each(Object.keys(WAYS))(
  "a sign-up by %s joins the groups in time for an app that needs them",
  async (way) => {
    expect(claimsOf(await WAYS[way](await newInvite())).groups).toEqual(["Members"]);
  },
);

test("a group that is deleted meanwhile is passed over, and a new one of its name is not joined", async () => {
  const { group } = await createGroup(foyer.core, OPERATOR, "Brief");
  const { code } = await newInvite({ groups: ["Brief", "Members", members.id] });
  await removeGroup(foyer.core, OPERATOR, group.id);
  await createGroup(foyer.core, OPERATOR, "Brief");
  expect(claimsOf((await signUpWith(code)).json.token).groups).toEqual(["Members"]);
});

test("the API takes groups, and gives the link only to whoever may have the code", async () => {
  const backend = await newBackend(foyer);
  expect((await backend.post("/invite", { groups: ["Nobody"] })).json.detail).toMatch(
    /No group has/,
  );
  const { json } = await backend.post("/invite", { groups: ["members"], clientID: "club" });
  const [made] = json._embedded["ec:invite"];
  expect(made).toMatchObject({
    link: `${ORIGIN}/auth/signup?clientID=club&invite=${made.invite}`,
    groups: [{ groupID: members.id, name: "Members" }],
  });
  expect((await backend.get(`/invite?invite=${made.invite}`)).json.link).toBe(made.link);
  const reader = { authorization: `Bearer ${await backend.newToken({ scope: "read" })}` };
  expect((await foyer.get("/invite", reader)).text).not.toContain(made.invite);

  await (await newAdmin(foyer)).delete(`/client?clientID=${backend.clientID}`);
  expect((await signUpWith(made.invite)).json.error).toBe("invalid_invite");
});

test("one with groups is shown only after a fresh sign-in, and ends with its maker's powers", async () => {
  const admin = await adminBrowser(foyer);
  const make = async () => {
    foyer.clock.advance(1);
    const form = await admin.get("/admin/invites/new");
    const list = await admin.follow(
      sendForm(admin, form, { groups: members.id, clientID: "club", days: "2" }),
    );
    expect(list.text).toContain("Joins Members");
    return find(list, /data-copied>([^<]+)/);
  };
  const [first, second] = [await make(), await make()];
  const code = new URL(second).searchParams.get("invite");
  expect(claimsOf(await signUpAt(first)).groups).toEqual(["Members"]);

  foyer.clock.advance(11 * MINUTE);
  expect((await admin.get("/admin/invites")).text).not.toContain(code);
  await edit(foyer, admin, { permissions: [] });
  await edit(foyer, admin, { permissions: ["*"] });
  expect((await signUpWith(code)).json.error).toBe("invalid_invite");
});

test("its link says so once it has expired", async () => {
  const { link } = await newInvite({ expiresAt: foyer.clock.now() + DAY });
  foyer.clock.advance(DAY);
  expect((await foyer.get(pathOf(link))).text).toContain('role="alert"');
});
