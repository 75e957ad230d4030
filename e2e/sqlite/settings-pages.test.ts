import { afterEach, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { MAX_LOGO_BYTES } from "../../src/core/model/logo.ts";
import { MINUTE } from "../../src/platform/clock.ts";
import { newAdmin } from "../support/admin.ts";
import { bearer, newEmail, pathOf } from "../support/api.ts";
import { newBackend } from "../support/backend.ts";
import { dumpDatabase } from "../support/dump.ts";
import { useFoyer } from "../support/foyer.ts";
import { adminBrowser, alertOf, errorAt, find, signedInBrowser } from "../support/session.ts";
import { NO_MAIL_SERVER, PNG, resetSettings, saveSettings } from "../support/settings.ts";
import { reply, startSmtpServer } from "../support/smtp-server.ts";
import { openIdUser, startOpenIdProvider } from "../support/stand-ins/openid.ts";
import { accountIn, signInAt } from "../support/stand-ins/visit.ts";
import { valuesOn } from "../support/tasks.ts";

const corp = await startOpenIdProvider("corp");
const foyer = useFoyer({
  ...NO_MAIL_SERVER,
  FOYER_PRIVACY_URL: "https://shop.example/privacy",
  FOYER_OIDC_WIKI_CLIENT_SECRET: "only for the clients file",
});
const SECRET = "s3cr3t#of/the@server";
const CORP = "methods/provider?provider=corp";

let admin;
beforeEach(async () => {
  admin = await adminBrowser(foyer);
});
afterEach(() => resetSettings(foyer));

const at = (page) => `/admin/settings/${page}`;
const settings = () => foyer.core.settings;
const storedNames = () => [...settings().sources.stored.values.keys()];

/** Opens a page, and returns what sends its form with some edits. */
async function open(page, browser = admin) {
  const shown = await browser.get(at(page));
  const chosen = [...shown.text.matchAll(/type="radio" name="(\w+)" value="(\w+)" checked/g)];
  const values = { ...valuesOn(shown), ...Object.fromEntries(chosen.map(([, ...pair]) => pair)) };
  for (const [name, value] of Object.entries(values)) {
    values[name] = Array.isArray(value) ? value.map(() => "on") : value;
  }
  return (edits, file) => {
    if (!file) {
      return browser.post(at(page), { ...values, ...edits });
    }
    const body = new FormData();
    body.set("logo", new Blob([file], { type: "image/png" }), "logo.png");
    for (const [name, value] of Object.entries({ ...values, ...edits, logo: [] })) {
      for (const one of [value].flat()) {
        body.append(name, one);
      }
    }
    return browser.get(at(page), { method: "POST", body });
  };
}
const save = async (page, edits, file) => (await open(page))(edits, file);

// Before the clock is moved: the OpenID library dates a backend's token by the real time.
test("the admin API reads, changes and refuses as the console does", async () => {
  const backend = await newBackend(foyer);
  const { version, values } = (await backend.get("/settings")).json;
  const edited = { ...values, FOYER_GUESTS: false, FOYER_PASSWORD_MIN_LENGTH: 12, ...corp.env };
  const { json } = await backend.put("/settings", { version, values: edited });
  expect(json.values, json.detail).toMatchObject({
    FOYER_GUESTS: "off",
    FOYER_PASSWORD_MIN_LENGTH: "12",
  });
  expect(json.values).not.toHaveProperty("FOYER_OIDC_CORP_CLIENT_SECRET");
  expect(json.sources).toMatchObject({
    FOYER_NAME: "default",
    FOYER_PRIVACY_URL: "environment",
    FOYER_OIDC_CORP_CLIENT_SECRET: "console",
  });

  expect((await backend.put("/settings", { version, values: {} })).status).toBe(409);
  for (const name of ["FOYER_PRIVACY_URL", "FOYER_THEME_DIR", "FOYER_ACCENT", "logo"]) {
    const refused = await backend.put("/settings", { values: { FOYER_NAME: "A", [name]: "x" } });
    expect([refused.status, refused.json.detail]).toEqual([400, expect.stringContaining(name)]);
  }
  expect((await backend.post("/settings/test-mail", { email: newEmail() })).status).toBe(409);

  const upload = (body, token) =>
    foyer.request("/settings/logo", { method: "PUT", body, headers: bearer(token) });
  expect((await upload(PNG, await backend.newToken({ scope: "read" }))).status).toBe(403);
  expect((await upload(Buffer.concat([PNG], MAX_LOGO_BYTES + 1), backend.token)).status).toBe(400);
  expect((await upload(Buffer.concat([PNG], MAX_LOGO_BYTES), backend.token)).json.logoURL).toMatch(
    /uploaded/,
  );
  expect((await backend.delete("/settings/logo")).json).toMatchObject({
    logoURL: null,
    values: { FOYER_NAME: "Foyer" },
  });
  expect((await foyer.get("/settings", bearer((await foyer.newAccount()).token))).status).toBe(401);
});

describe("branding", () => {
  test("holds at once on pages and in mails, and is audited by name", async () => {
    const edits = {
      FOYER_NAME: "Acme <ID>",
      FOYER_ACCENT: "#7c3aed",
      FOYER_SUPPORT_CONTACT: "help@acme.example",
    };
    expect((await save("branding", edits)).status).toBe(303);
    const page = await foyer.get("/auth/login?clientID=foyer:self", { accept: "text/html" });
    expect(page.text).toContain("Acme &lt;ID&gt;");
    expect(page.text).toContain('href="mailto:help@acme.example"');
    expect((await foyer.get("/assets/accent.css")).text).toContain("#7c3aed");
    const event = await foyer.db("audit_events").orderBy("id", "desc").first();
    expect(event).toMatchObject({
      kind: "settings_changed",
      detail: Object.keys(edits).join(", "),
    });

    await saveSettings(foyer, foyer.smtp.env);
    const mail = await foyer.smtp.nextMail((await foyer.newAccount()).email);
    expect(mail.text).toContain("Need help?\nhelp@acme.example");
    expect(mail.html).toContain('href="mailto:help@acme.example"');
  });

  test("each wrong value is told at its field, is kept, and saves nothing", async () => {
    const edits = {
      FOYER_NAME: "Kept",
      FOYER_ACCENT: "pink",
      FOYER_SUPPORT_CONTACT: "javascript:a@b.c",
    };
    const page = await save("branding", edits);
    expect(errorAt(page, "FOYER_ACCENT")).toBe('This must be a colour like "#0f766e".');
    expect(errorAt(page, "FOYER_SUPPORT_CONTACT")).toMatch(/an email address, or/);
    expect(valuesOn(page)).toMatchObject(edits);
    expect(errorAt(await save("branding", { FOYER_TERMS_VERSION: "2" }), "FOYER_TERMS_URL")).toBe(
      "This is required with “Version of the terms”.",
    );
    expect(storedNames()).toEqual([]);
  });

  test("what the environment sets is locked, and sending it changes nothing", async () => {
    const { text } = await admin.get(at("branding"));
    expect(text).toMatch(/name="FOYER_PRIVACY_URL"[^>]*disabled/);
    expect(text).toContain("<code>FOYER_PRIVACY_URL</code>");
    const forged = { FOYER_PRIVACY_URL: "https://other.example", FOYER_NAME: "Acme" };
    const refused = await save("branding", { ...forged, FOYER_ACCENT: "pink" });
    expect(valuesOn(refused).FOYER_PRIVACY_URL).toBe("https://shop.example/privacy");
    await save("branding", forged);
    expect(storedNames()).toEqual(["FOYER_NAME"]);
  });

  test("a logo is served as the image that its bytes say, and can be removed", async () => {
    const gif = Buffer.from("GIF89a\x01\0\x01\0\0\0\0;<script>alert(1)</script>", "latin1");
    await save("branding", { FOYER_NAME: "Søren’s" }, gif);
    const address = pathOf(
      find(await admin.get("/account"), /<img[^>]* src="([^"]+uploaded[^"]+)"/),
    );
    const { type, headers } = await foyer.get(address);
    expect([type, settings().brand.name]).toEqual(["image/gif", "Søren’s"]);
    expect(headers.get("x-content-type-options")).toBe("nosniff");
    expect(headers.get("content-security-policy")).toContain("sandbox");

    const both = await save("branding", { FOYER_LOGO_URL: "https://cdn.example/a.png" }, PNG);
    expect(errorAt(both, "FOYER_LOGO_URL")).toMatch(/one or the other/);

    await save("branding", { removesLogo: "on" });
    expect((await foyer.get(address)).status).toBe(404);
  });

  test.each([
    ["an SVG", Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>'), /SVG/],
    ["an empty file", Buffer.alloc(0), /must be a PNG/],
    ["half an image", PNG.subarray(0, 40), /is incomplete/],
    ["a byte too many", Buffer.concat([PNG], MAX_LOGO_BYTES + 1), /at most 512 KB/],
    ["a photo", Buffer.concat([PNG], 8 * MAX_LOGO_BYTES), /at most 512 KB/],
  ])("%s is refused as a logo, and the other fields are kept", async (_, file, message) => {
    const page = await save("branding", { FOYER_NAME: "Kept" }, file);
    expect(errorAt(page, "logo")).toMatch(message);
    expect(valuesOn(page).FOYER_NAME).toBe("Kept");
    expect(settings().brand).toMatchObject({ name: "Foyer", logo: undefined });
  });

  test.each([
    ["multipart/form-data", "x"],
    ["multipart/form-data; boundary=b", "--b\r\nContent-Disposition: form-data; name=a\r\n\r\ncut"],
    [
      "multipart/form-data; boundary=b",
      '--b\r\nContent-Disposition: form-data; name=logo; filename="a"\r\n\r\ncut',
    ],
    ["multipart/form-data; boundary=b", "--b\r\nno header"],
    ["multipart/form-data; boundary=b", "--b\r\n\r\nno name\r\n--b--"],
  ])("a broken upload is answered: %s, %j", async (type, body) => {
    const init = { method: "POST", body, headers: { "content-type": type } };
    expect([400, 403]).toContain((await admin.get(at("branding"), init)).status);
  });
});

describe("mail", () => {
  async function serverWithLogin() {
    const server = await startSmtpServer({
      allowInsecureAuth: true,
      onAuth: ({ password }, _, done) =>
        done(password === SECRET ? null : reply(`535 5.7.8 Not ${password}`), { user: "foyer" }),
    });
    onTestFinished(server.stop);
    return { ...server, url: server.url.replace("//", "//foyer@") };
  }

  test("a test shows the real cause, and a mended password holds for all mail", async () => {
    const server = await serverWithLogin();
    await save("mail", { SMTP_URL: server.url, FOYER_SMTP_PASSWORD: "mistyped" });
    const failed = await save("mail/test", {});
    expect(alertOf(failed)).toMatch(/not sent: .*535 5.7.8 Not …/);
    const { email } = await foyer.newAccount();

    await save("mail", { FOYER_SMTP_PASSWORD: SECRET });
    expect((await admin.follow(save("mail/test", {}))).text).toContain("accepted the test mail");
    expect((await server.nextMail(admin.email, /^Test/)).text).toContain(foyer.url);
    foyer.clock.advance(MINUTE);
    expect((await server.nextMail(email)).subject).toMatch(/^Confirm/);
  });

  test("an @ in an option of the URL is no password's end", async () => {
    const SMTP_URL = "smtp://127.0.0.1:1?name=a@localhost";
    await save("mail", { SMTP_URL });
    expect(settings().mail.smtp).toMatchObject({ url: SMTP_URL, login: undefined });
  });

  test("a password in the URL is taken out, and is never shown", async () => {
    const url = "smtp://foyer@127.0.0.1:1";
    const pasted = url.replace("@", `:${SECRET}@`);
    const refused = await save("mail", { SMTP_URL: pasted, FOYER_MAIL_FROM: "nobody" });
    expect(valuesOn(refused).SMTP_URL).toBe(url);
    expect(refused.text).toContain("Type it again");
    await save("mail", { SMTP_URL: pasted });
    expect(settings().mail.smtp).toMatchObject({ url, login: { user: "foyer", pass: SECRET } });

    const everything = [
      refused.text,
      (await admin.get(at("mail"))).text,
      (await (await newAdmin(foyer)).get("/settings")).text,
      await dumpDatabase(foyer.db),
      ...foyer.logLines,
    ];
    expect(everything.join()).not.toContain("s3cr3t");
  });

  test("a saved password goes to no other host, and no URL runs a program", async () => {
    await save("mail", { SMTP_URL: "smtp://foyer@127.0.0.1:1", FOYER_SMTP_PASSWORD: SECRET });
    await save("mail", { FOYER_MAIL_FROM: "login@acme.example" });
    expect(settings().mail.smtp.login.pass).toBe(SECRET);
    const moved = await save("mail", { SMTP_URL: "smtp://foyer@127.0.0.1:2" });
    expect(errorAt(moved, "FOYER_SMTP_PASSWORD")).toMatch(/typed again, as “SMTP server” has/);
    const program = await save("mail", { SMTP_URL: "smtp://127.0.0.1:1?sendmail=true" });
    expect(errorAt(program, "SMTP_URL")).toMatch(/takes only the options/);

    await save("mail", { SMTP_URL: "" });
    expect(storedNames()).toEqual(["FOYER_MAIL_FROM"]);
  });
});

test("sign-up rules hold at once, and an unchecked box turns its setting off", async () => {
  await save("sign-up", { FOYER_SIGNUP: "closed", FOYER_GUESTS: [] });
  expect(storedNames()).toEqual(["FOYER_GUESTS", "FOYER_SIGNUP"]);
  expect((await foyer.signUp(newEmail())).json.error).toBe("signup_closed");
  await admin.post(at("sign-up"), { FOYER_SIGNUP: "open" });
  expect(settings()).toMatchObject({ allowsGuests: false, passwordPolicy: { refuseCommon: true } });
  expect((await foyer.signUp(newEmail())).status).toBe(200);
});

describe("providers", () => {
  test("one is named, set up, used and removed, with a word on whom that locks out", async () => {
    expect(errorAt(await save("methods/provider", { name: "login" }), "name")).toMatch(
      /has a page/,
    );
    const page = await admin.follow(save("methods/provider", { name: "Corp" }));
    expect(page.text).toContain(`${foyer.url}/auth/corp/callback`);
    const empty = await save(CORP, {});
    expect(Object.keys(corp.env).map((name) => errorAt(empty, name))).toEqual(
      Array(3).fill("This is required."),
    );

    await save(CORP, corp.env);
    const user = openIdUser();
    expect((await accountIn(foyer, signInAt(foyer, "corp", user))).email).toBe(user.email);

    const moved = { ...corp.env, FOYER_OIDC_CORP_ISSUER: "https://sso.example" };
    const unsent = await save(CORP, { ...moved, FOYER_OIDC_CORP_CLIENT_SECRET: "" });
    expect(errorAt(unsent, "FOYER_OIDC_CORP_CLIENT_SECRET")).toMatch(/typed again/);
    expect(errorAt(await save(CORP, moved), "acceptsLockOuts")).toMatch(/^1 account loses/);
    expect((await save(CORP, { ...moved, acceptsLockOuts: "on" })).status).toBe(303);

    const removal = "methods/remove?provider=corp";
    expect((await admin.get(at(CORP))).text).toContain(at(removal));
    expect((await admin.get(at(removal))).text).toContain(
      "1 account loses its only sign-in method",
    );
    await save(removal, {});
    expect([storedNames(), (await foyer.get("/auth/corp?clientID=shop")).status]).toEqual([
      [],
      404,
    ]);
  });

  test("a secret of the environment goes to no host that is typed", async () => {
    const edits = { FOYER_OIDC_WIKI_ISSUER: corp.url, FOYER_OIDC_WIKI_CLIENT_ID: "a" };
    const page = await save("methods/provider?provider=wiki", edits);
    expect(errorAt(page, "FOYER_OIDC_WIKI_ISSUER")).toMatch(/sets FOYER_OIDC_WIKI_CLIENT_SECRET/);
  });
});

describe("a change", () => {
  test("does not undo another administrator's", async () => {
    const [send, sendSecret] = [await open("branding"), await open(CORP)];
    foyer.clock.advance(1);
    await saveSettings(foyer, { FOYER_NAME: "Theirs", ...corp.env });
    const page = await send({ FOYER_ACCENT: "#123456" });
    expect(errorAt(page, "FOYER_NAME")).toBe("Changed in the meantime to: Theirs");
    expect(valuesOn(page)).toMatchObject({ FOYER_NAME: "Theirs", FOYER_ACCENT: "#123456" });

    const replaced = await sendSecret({ ...corp.env, FOYER_OIDC_CORP_CLIENT_SECRET: "mine" });
    expect(errorAt(replaced, "FOYER_OIDC_CORP_CLIENT_SECRET")).toMatch(/another secret/);
  });

  test("needs a fresh sign-in, which keeps what was typed but a secret", async () => {
    const token = await newAdmin(foyer);
    foyer.clock.advance(11 * MINUTE);
    const send = await open("mail");
    const { location } = await send({ SMTP_URL: `smtp://foyer:${SECRET}@127.0.0.1:1` });
    expect((await token.put("/settings", { values: { FOYER_NAME: "A" } })).json.error).toBe(
      "fresh_sign_in_required",
    );
    expect(storedNames()).toEqual([]);
    const page = await admin.follow(admin.signIn(admin, pathOf(location)));
    expect(valuesOn(page).SMTP_URL).toBe("smtp://foyer@127.0.0.1:1");
    expect(page.text).not.toContain("s3cr3t");
  });

  test("is not for an auditor, who sees the values", async () => {
    await saveSettings(foyer, { FOYER_SIGNUP: "invite" });
    const auditor = await signedInBrowser(foyer);
    await foyer.db("accounts").where({ uuid: auditor.id }).update({ admin_role: "auditor" });
    const { text } = await auditor.get(at("sign-up"));
    expect(text).toContain("With an invite");
    expect(text).not.toContain('name="FOYER_SIGNUP"');
    expect((await auditor.post(at("sign-up"), { FOYER_SIGNUP: "open" })).status).toBe(403);
  });
});
