import { join } from "node:path";
import { test } from "../support/browser.ts";
import { PROJECT } from "../support/machine.ts";
import { tour } from "../support/tour.ts";

test("every page, to look at", async ({ page, local, foyer }, { project }) => {
  await tour({ page, local, foyer }, (name) =>
    page.screenshot({ path: join(project.outputDir, project.name, `${name}.png`), fullPage: true }),
  );
});

test.describe("for the README", () => {
  test.use({ deviceScaleFactor: 2 });

  test("the sign-in page", async ({ page, foyer }, { project }) => {
    await page.goto(`${foyer.address}/auth/login?clientID=shop`);
    await page.screenshot({ path: join(PROJECT, "docs", "images", `${project.name}.png`) });
  });
});
