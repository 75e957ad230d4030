import { FORMS } from "../forms/forms.ts";
import { startSite } from "../forms/site.ts";
import { test as base, expect, onePerWorker } from "../support/browser.ts";

/** One Foyer for each set of settings that the forms ask for. */
function startSites() {
  const started = new Map();
  return {
    siteFor({ route, env = {}, isAlone }) {
      const key = isAlone ? `${route} ${started.size}` : JSON.stringify(env);
      started.set(key, started.get(key) ?? startSite(env));
      return started.get(key);
    },
    stop: () => Promise.all([...started.values()].map(async (site) => (await site).stop())),
  };
}

const test = base.extend({ sites: onePerWorker(startSites) });

test.describe.configure({ mode: "parallel" });
// A phone's page is also the quickest to draw.
test.use({ viewport: { width: 360, height: 640 } });

async function openForm(tab, site, { address, reach, fields = {} }) {
  await tab.goto(new URL(address, site.address).href);
  await reach?.(tab);
  for (const [name, value] of Object.entries(fields)) {
    await tab.locator(`[name=${name}]`).fill(value);
  }
}

async function send(tab, form, { button }) {
  await tab.bringToFront();
  const target = button
    ? tab.getByRole("button", { name: button, exact: true })
    : tab.locator("main button[type=submit]").first();
  await Promise.all([tab.waitForEvent(form.isDownload ? "download" : "load"), target.click()]);
}

/**
 * A double click on a slow line: the first request arrives, and the browser drops its answer with any
 * cookies. Resolves to where it went, and to how much had changed before the second.
 */
async function doubleNextClick(tab, site) {
  const first = {};
  await tab.route(`${site.address}/**`, async (route) => {
    const request = route.request();
    if (request.method() === "POST" && !first.path) {
      first.path = new URL(request.url()).pathname;
      const cookies = await tab.context().cookies(request.url());
      const cookie = cookies.map(({ name, value }) => `${name}=${value}`).join("; ");
      const headers = { ...request.headers(), cookie, origin: site.address };
      const init = { method: "POST", headers, body: request.postData() ?? "" };
      await site.request(request.url().slice(site.address.length), init);
      first.changes = site.countChanges();
      // The second is sent by the browser too. This copy shows what it changes, before any redirect.
      await site.request(request.url().slice(site.address.length), init);
      first.changesAfterSecond = site.countChanges();
    }
    await route.continue();
  });
  return first;
}

/** Notes the last page that a tab has loaded, which `goBack` and `reload` do not always tell. */
function watch(tab) {
  const last = {};
  tab.on("response", (response) => {
    if (response.request().isNavigationRequest()) {
      Object.assign(last, { status: response.status(), method: response.request().method() });
    }
  });
  return async (when) => {
    await tab.waitForLoadState();
    // A browser asks before it reloads the answer to a POST, and cannot go back to it.
    expect(last, when).toEqual({ status: 200, method: "GET" });
    await expect(tab.getByRole("alert"), when).toHaveCount(0);
    await expect(
      tab.locator("a[href]:not([hreflang]), button:not([type=button])").first(),
      `a way on, ${when}`,
    ).toBeVisible();
  };
}

const headingsOf = (tab) => tab.locator("h1, pre.secrets, [role=status]").allTextContents();

for (const form of FORMS) {
  const { route, name, done, needsScripts, isDownload } = form;
  // Without scripts nothing in the page holds a second click back.
  const title = [route, name, needsScripts ? "@scripts" : "@bare"].filter(Boolean).join(" ");

  test(`twice, reloaded, after Back and in a second tab: ${title}`, async ({
    page,
    context,
    sites,
  }) => {
    const site = await sites.siteFor(form);
    const scene = await form.prepare(site, page);
    const second = await context.newPage();
    const [expectFine, expectSecondFine] = [watch(page), watch(second)];
    await openForm(page, site, scene);
    await openForm(second, site, scene);

    const first = await doubleNextClick(page, site);
    await send(page, form, scene);
    expect(first.path).toMatch(new RegExp(`^${route.replace(/:\w+/g, "[^/]+")}$`));
    await expect(page.locator("body"), "after a double click").toContainText(done);
    if (isDownload) {
      return send(second, form, scene);
    }
    expect(first.changesAfterSecond, "what the second click has changed").toBe(first.changes);
    await expectFine("after a double click");

    const shown = await headingsOf(page);
    await page.reload();
    await expectFine("after a reload");
    expect(await headingsOf(page), "after a reload").toEqual(shown);

    await page.goBack();
    await expectFine("after Back");

    await send(second, form, scene);
    await expect(second.locator("body"), "in the second tab").toContainText(done);
    await expectSecondFine("in the second tab");
  });
}
