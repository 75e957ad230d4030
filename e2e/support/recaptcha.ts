import { randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { serveStandIn } from "./stand-in-server.ts";

const SECRET = "the captcha's secret";
const TWO_MINUTES = 120_000;

/** A stand-in for Google's siteverify: a response verifies once, within two minutes. */
export async function startRecaptcha() {
  const solvedAt = new Map();
  const recaptcha = { override: undefined };

  function faultIn(form) {
    const response = form.get("response");
    if (form.get("secret") !== SECRET) {
      return "invalid-input-secret";
    }
    if (!solvedAt.has(response)) {
      return "invalid-input-response";
    }
    const isFresh = Date.now() - solvedAt.get(response) < TWO_MINUTES;
    solvedAt.set(response, 0);
    return isFresh ? undefined : "timeout-or-duplicate";
  }

  const { url, stop } = await serveStandIn(async (request, response) => {
    const fault = faultIn(new URLSearchParams(await text(request)));
    if (recaptcha.override) {
      return recaptcha.override(response);
    }
    response.writeHead(200, { "content-type": "application/json" });
    response.end(
      JSON.stringify(fault ? { success: false, "error-codes": [fault] } : { success: true }),
    );
  });

  return Object.assign(recaptcha, {
    env: {
      FOYER_RECAPTCHA_SITE_KEY: "the-site-key",
      FOYER_RECAPTCHA_SECRET: SECRET,
      FOYER_RECAPTCHA_VERIFY_URL: `${url}/siteverify`,
    },
    /** The form field of a widget that has just been solved. */
    solve() {
      const response = randomUUID();
      solvedAt.set(response, Date.now());
      return { "g-recaptcha-response": response };
    },
    stop,
  });
}
