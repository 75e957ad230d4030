import { expect, expectAccessible, heading, submit, test } from "../support/browser.ts";
import { startLocal } from "../support/deployment.ts";
import { makeTempFolder, removeFolder } from "../support/machine.ts";
import { copyReleasedTheme } from "../support/released-theme.ts";
import { go, newAdministrator, openAs } from "../support/signed-in.ts";

test("the first release's stylesheets leave the pages usable @scripts", async ({ page }) => {
  const theme = copyReleasedTheme(makeTempFolder(), ["public"]);
  const foyer = await startLocal({ FOYER_THEME_DIR: theme });
  try {
    await openAs(page, foyer, await newAdministrator(foyer));
    await go(page, "Devices");
    await expectAccessible(page);
    await go(page, "Console");
    await go(page, "Groups");
    await page.goto(`${foyer.address}/admin/groups/new`);
    await expectAccessible(page);
    await submit(page, { name: "Staff" });
    await expect(heading(page)).toHaveText("Staff");
  } finally {
    await foyer.stop();
    removeFolder(theme);
  }
});
