import { LANGUAGES } from "../../src/core/model/language.ts";
import { expect, expectAccessible, test } from "../support/browser.ts";
import { openAs } from "../support/signed-in.ts";
import { tour } from "../support/tour.ts";
import { tourSignedIn } from "../support/tour-signed-in.ts";

// axe is a script itself.
test("no page has an axe violation @scripts", async ({ page, local, foyer, strict }) => {
  test.slow();
  await tour({ page, local, foyer, strict }, () => expectAccessible(page));
});

test("nor has any page of the account or the console @scripts", async ({ page }) => {
  test.slow();
  await tourSignedIn(page, () => expectAccessible(page));
});

test("no language makes a page wider than a phone @scripts", async ({ page, foyer }) => {
  test.slow();
  await page.setViewportSize({ width: 320, height: 640 });
  const expectToFit = async (paths) => {
    for (const path of paths) {
      for (const language of LANGUAGES.slice(1)) {
        await page.goto(`${foyer.address}${path}&lang=${language}`);
        const { lang, scrollWidth } = await page.evaluate(() => {
          const { lang, scrollWidth } = document.documentElement;
          return { lang, scrollWidth };
        });
        expect({ path, lang, scrollWidth }).toEqual({ path, lang: language, scrollWidth: 320 });
      }
    }
  };
  await expectToFit(["/auth/login?clientID=shop", "/auth/signup?clientID=shop"]);
  await page.context().clearCookies();
  await openAs(page, foyer, await foyer.newAccount());
  await expectToFit(
    ["profile", "security", "devices", "data"].map((one) => `/account?section=${one}`),
  );
});
