import { expectAccessible, test } from "../support/browser.ts";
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
