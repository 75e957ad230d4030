import { serve } from "../../support/command.ts";
import { clockFrom, DAY } from "../shifted-clock.ts";
import { person } from "./people.ts";
import { must, until } from "./steps.ts";

/** A first start in local mode, days ago: the local mailbox, a setup key, and a day to count. */
export async function writeLocalTrial(installation, now) {
  const noon = now - (now % DAY) - 4.5 * DAY;
  const foyer = await serve(installation, clockFrom(noon).env);
  try {
    const { email, password } = person("trial");
    await must(200, foyer.signUp(email, password));
    await must(401, foyer.signIn(email, "a wrong guess"));
    await until("local mail", async () => (await foyer.get("/dev/mail")).text.includes(email));
    return { email, at: new Date(noon).toISOString(), failures: 1 };
  } finally {
    await foyer.stop();
  }
}
