import { claimsOf } from "../../support/api.ts";
import { person } from "./people.ts";
import { must, until } from "./steps.ts";

const [DEFERRED, REFUSED] = [person("deferred"), person("refused")];
const ANSWERS = { [DEFERRED.email]: 451, [REFUSED.email]: 550 };

/** Options for an SMTP server that puts one recipient off, and refuses another. */
export const RELUCTANT_SMTP = {
  onRcptTo({ address }, _session, done) {
    const responseCode = ANSWERS[address];
    done(responseCode && Object.assign(new Error("Not for this mailbox"), { responseCode }));
  },
};

/** A mail and webhooks that wait for another try, and a mail that was given up. */
export async function writeQueues(foyer, receiver) {
  const { email, password } = DEFERRED;
  const { token } = (await must(200, foyer.signUp(email, password))).json;
  await must(200, foyer.signUp(REFUSED.email, REFUSED.password));

  const isLogged = (text) => foyer.output.stdout.includes(text);
  await until("a deferred mail", () => isLogged("Could not send a mail"));
  await until("a refused mail", () => isLogged("Gave up on a mail"));
  await until("a webhook", () => receiver.received.some(({ body }) => body.includes(email)));
  const { headers, body } = receiver.received.find((one) => one.body.includes(email));
  return {
    mail: { id: claimsOf(token).sub, email, token },
    webhook: { id: headers["webhook-id"], body },
    causeOfGivingUp: "550 Not for this mailbox",
  };
}
