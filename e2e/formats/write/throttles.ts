import { from } from "../../support/api.ts";
import { newMember } from "./people.ts";
import { must } from "./steps.ts";

const WRONG = "a wrong guess";

/** Failed guesses of each kind, and a used-up mail quota. */
export async function writeThrottles(foyer) {
  const guessed = { ...(await newMember(foyer, "guessed")), source: "192.0.2.1", failures: 3 };
  for (let tries = 0; tries < guessed.failures; tries++) {
    await must(401, foyer.signIn(guessed.email, WRONG, from(guessed.source)));
  }

  // A source has three tries without a wait, and all strangers together a hundred.
  const besieged = await newMember(foyer, "besieged");
  for (let tries = 0; tries < 100; tries++) {
    const source = `198.51.100.${Math.floor(tries / 3)}`;
    await must(401, foyer.signIn(besieged.email, WRONG, from(source)));
  }

  const unrecoverable = await newMember(foyer, "unrecoverable");
  const { username, password } = unrecoverable;
  for (let tries = 0; tries < 5; tries++) {
    const fields = { username, recoveryKey: WRONG, newPassword: password };
    await must(400, foyer.postJson("/api/v3/auth/recovery", fields, from(`203.0.113.${tries}`)));
  }

  const flooded = await newMember(foyer, "flooded");
  for (let mails = 0; mails < 5; mails++) {
    await must(200, foyer.get(`/auth/password-reset?clientID=shop&email=${flooded.email}`));
    await foyer.smtp.nextMail(flooded.email, /^Reset your password/);
  }
  return { guessed, besieged, unrecoverable, flooded };
}
