import { join } from "node:path";
import { test } from "../support/browser.ts";
import { PROJECT } from "../support/machine.ts";
import { tour } from "../support/tour.ts";
import { tourSignedIn } from "../support/tour-signed-in.ts";

test("every page, to look at", async ({ page, local, foyer, strict }, { project }) => {
  await tour({ page, local, foyer, strict }, (name) =>
    page.screenshot({ path: join(project.outputDir, project.name, `${name}.png`), fullPage: true }),
  );
});

const IN_THE_DOCS = {
  desktop: ["account", "console", "console-account", "console-branding", "console-explain"],
  phone: ["continue-as"],
};

test("the account page and the console, some of them for the docs", async ({ page }, {
  project,
}) => {
  await tourSignedIn(page, async (name) => {
    const path = join(project.outputDir, project.name, `${name}.png`);
    await page.screenshot({ path, fullPage: true });
    if (IN_THE_DOCS[project.name].includes(name)) {
      await page.screenshot({ path: join(PROJECT, "docs", "images", `${name}.png`) });
    }
  });
});

test.describe("for the README", () => {
  test.use({ deviceScaleFactor: 2 });

  test("the sign-in page", async ({ page, foyer }, { project }) => {
    await page.goto(`${foyer.address}/auth/login?clientID=shop`);
    await page.screenshot({ path: join(PROJECT, "docs", "images", `${project.name}.png`) });
  });
});
