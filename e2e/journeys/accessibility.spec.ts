import { expectAccessible, test } from "../support/browser.ts";
import { tour } from "../support/tour.ts";

// axe is a script itself.
test("no page has an axe violation @scripts", async ({ page, local, foyer }) => {
  test.slow();
  await tour({ page, local, foyer }, () => expectAccessible(page));
});
