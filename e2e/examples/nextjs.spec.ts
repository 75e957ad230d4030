import { testOf } from "./example.ts";
import * as app from "./server-side.ts";

// `next build`, which the README's `npm start` runs, also checks the types.
const test = testOf("nextjs");

test("signs up, bears a reload, a second tab and Back, and signs out", app.signsUpAndOut);
test("shows Foyer's ID of the account, until it is blocked", app.knowsTheAccountUntilABlock);
test(
  "refuses a sign-in that it did not start",
  app.refusesAForeignCallbackAt("/api/auth/callback/foyer"),
);
