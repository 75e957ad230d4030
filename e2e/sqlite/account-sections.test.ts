import { describe, expect, test } from "vitest";
import { setUpTotp } from "../support/account-page.ts";
import { pathOf } from "../support/api.ts";
import { useFoyer } from "../support/foyer.ts";
import { adminBrowser, find, newBrowser, signedInBrowser } from "../support/session.ts";

const foyer = useFoyer({}, [
  { clientID: "notes", name: "Notes <b>", callbackURL: "https://notes.example/in" },
  { clientID: "diary", name: "Diary", homeURL: "https://diary.example/today" },
  { clientID: "homeless" },
  { clientID: "partner", thirdParty: true, redirectURIs: ["https://partner.example/in"] },
]);

const currentOn = (page) => find(page, /aria-current="page">.*?<span>([^<]+)/s);
const tabsOn = ({ text }) =>
  /<nav class="tabs subnav".*?<\/nav>/s
    .exec(text)[0]
    .match(/href="[^"]+"/g)
    .map((link) => find({ text: link }, /"(.+)"/));
const backOn = (page) => find(page, /class="parent" href="([^"]+)"/);

describe("the account page's navigation", () => {
  test("leads to five sections, each with its own part", async () => {
    const browser = await signedInBrowser(foyer);
    const pages = await Promise.all(
      tabsOn(await browser.get("/account")).map((tab) => browser.get(tab)),
    );
    const marks = [
      "Username",
      "Authenticator app",
      "This device",
      "No apps yet",
      "Delete my account",
    ];
    expect(pages.map(currentOn)).toEqual(["Profile", "Security", "Devices", "Apps", "Data"]);
    expect(pages.map(({ text }) => marks.filter((mark) => text.includes(mark)))).toEqual(
      marks.map((mark) => [mark]),
    );
  });

  test.each([
    ["devices=2", "Devices"],
    ["done=connect", "Security"],
    ["provider=google&problem=identity_taken", "Security"],
    ["section=constructor", "Profile"],
    ["section=../task", "Profile"],
    ["section=apps&section=data", "Profile"],
  ])("takes ?%s for %s", async (query, section) => {
    const browser = await signedInBrowser(foyer);
    expect(currentOn(await browser.get(`/account?${query}`))).toBe(section);
  });

  test("gets a form's visitor back to its section, with the notice", async () => {
    const browser = await signedInBrowser(foyer);
    const saved = browser.post("/account/password", { password: "eight candles by the door" });
    const page = await browser.follow(saved);
    expect([currentOn(page), find(page, /role="status">([^<]+)/)]).toEqual([
      "Security",
      "Your password is saved.",
    ]);
  });
});

describe("the link back to the app", () => {
  test("survives the sign-in, the navigation and a form", async () => {
    const [person, browser] = [await foyer.newAccount(), newBrowser(foyer)];
    const { location } = await browser.get("/account?clientID=notes");
    const page = await browser.follow(browser.signIn(person, pathOf(location)));
    expect(page.text).toContain("Back to Notes &lt;b&gt;");

    const saved = await browser.follow(browser.post("/account/profile", { language: "en" }));
    const pages = [page, saved, await browser.get(tabsOn(page)[2])];
    expect(pages.map(backOn)).toEqual(Array(3).fill("https://notes.example/"));
  });

  test("stays each tab's own", async () => {
    const browser = await signedInBrowser(foyer);
    const first = await browser.get("/account?clientID=notes");
    expect(backOn(await browser.get("/account?clientID=diary"))).toBe(
      "https://diary.example/today",
    );
    expect(backOn(await browser.get(tabsOn(first)[1]))).toBe("https://notes.example/");
  });

  test("leads nowhere that a stranger could name", async () => {
    const browser = await signedInBrowser(foyer);
    for (const name of ["partner", "homeless", "foyer:self", "https://other.example/", "\0"]) {
      browser.cookies.set("foyer_app", encodeURI(name));
      const page = await browser.get(`/account?clientID=${encodeURIComponent(name)}`);
      expect([page.status, backOn(page)], name).toEqual([200, undefined]);
    }
  });

  test("is by default to the app that this browser signed in to, and no other browser", async () => {
    const [here, elsewhere] = [await signedInBrowser(foyer), newBrowser(foyer)];
    await elsewhere.signIn(here, "/auth/login?clientID=notes");
    const [near, far] = [await elsewhere.get("/account"), await here.get("/account?section=apps")];
    expect([backOn(near), backOn(far)]).toEqual(["https://notes.example/", undefined]);
    expect(far.text).toContain('href="https://notes.example/" aria-label="Open: Notes &lt;b&gt;"');
  });
});

test("the recovery key shows only to those who have one", async () => {
  const browser = await signedInBrowser(foyer);
  const shows = async () =>
    (await browser.get("/account?section=security")).text.includes("Recovery key");
  expect(await shows()).toBe(false);
  await browser.post("/account/recovery-key");
  expect(await shows()).toBe(true);
});

test("the download of backup codes is in the page that shows them", async () => {
  const browser = await signedInBrowser(foyer);
  await setUpTotp(foyer, browser);
  const page = await browser.post("/account/backup-codes");
  const file = await (await fetch(find(page, /href="(data:[^"]+)" download/))).text();
  expect(file).toMatch(/^(\d{4} \d{4} \d{4}\n){10}$/);
  expect(page.text).toContain(file.trim());
});

test.each([
  ["/admin/groups/new", "Groups"],
  ["/admin/accounts/new", "Accounts"],
  ["/admin/client?id=notes", "Clients"],
])("%s stands in the console's navigation, under %s", async (path, section) => {
  expect(currentOn(await (await adminBrowser(foyer)).get(path))).toBe(section);
});

test("the stylesheet names each font by its version", async () => {
  const fonts = (await foyer.get("/assets/foyer.css")).text.match(/fonts\/[^"]+\?v=\w+/g);
  expect(fonts).toHaveLength(2);
  for (const font of fonts) {
    expect((await foyer.get(`/assets/${font}`)).headers.get("cache-control")).toMatch(/immutable/);
  }
});
