import { randomBytes } from "node:crypto";
import { startServer } from "../server.ts";
import { clockFrom } from "../shifted-clock.ts";
import { startWebhookReceiver } from "../webhook-receiver.ts";
import { writeAccounts } from "./accounts.ts";
import { writeAdministration, writeAdministrator, writeSigningKeys } from "./administration.ts";
import { writePasskeys, writeTotp } from "./authenticators.ts";
import { writeForwardAuth } from "./forward-auth.ts";
import { writeLinks } from "./links.ts";
import { writeLocalTrial } from "./local-trial.ts";
import { writeOpenId } from "./openid.ts";
import { writePausedSignIns } from "./paused-sign-ins.ts";
import { RELUCTANT_SMTP, writeQueues } from "./queues.ts";
import { checkHeld } from "./steps.ts";
import { writeThrottles } from "./throttles.ts";
import { writeTokens } from "./tokens.ts";
import { writeUpstream } from "./upstream.ts";

export const CLIENTS = [
  { clientID: "shop", name: "Shop", callbackURL: "https://shop.example/signed-in" },
  { clientID: "docs", origins: ["https://docs.example"], allowedGroups: ["Staff"] },
  { clientID: "tv", deviceFlow: true },
  { clientID: "rest", admin: true },
];

const SETTINGS = {
  FOYER_URL: "https://id.example.com",
  FOYER_TRUST_PROXY: "1",
  FOYER_RATE_LIMIT: "off",
  // The local trial's events are swept, so that only their daily counts are left.
  FOYER_AUDIT_DAYS: "2",
};

/** Uses an installation until it has every kind of row. Returns what its people then hold. */
export async function fill(installation, webhookPort) {
  const clock = clockFrom(Date.now());
  const held = { localTrial: await writeLocalTrial(installation, clock.now()) };

  async function serving(settings, work) {
    const foyer = await startServer(installation, settings, clock, RELUCTANT_SMTP);
    await work(foyer).finally(foyer.stop);
  }

  await serving(SETTINGS, async (foyer) => {
    held.administrator = await writeAdministrator(foyer);
    held.signingKeys = await writeSigningKeys(foyer);
    held.accounts = await writeAccounts(foyer, installation, held.administrator);
    Object.assign(held, await writeAdministration(foyer, held));
    held.throttles = await writeThrottles(foyer);
    held.tokens = await writeTokens(foyer);
    held.totp = await writeTotp(foyer);
    held.passkeys = await writePasskeys(foyer);
    held.links = await writeLinks(foyer, held.administrator);
    held.upstream = await writeUpstream(foyer);
    held.pausedSignIns = await writePausedSignIns(foyer);
  });

  // Webhooks are turned on only now, so that the queue stays short.
  const settings = {
    ...SETTINGS,
    FOYER_WEBHOOK_URLS: `http://127.0.0.1:${webhookPort}/hooks`,
    FOYER_WEBHOOK_SECRET: `whsec_${randomBytes(32).toString("base64")}`,
  };
  const receiver = await startWebhookReceiver(settings.FOYER_WEBHOOK_URLS, 503);
  await serving(settings, async (foyer) => {
    held.queues = await writeQueues(foyer, receiver);
    // Last, as their codes live for a minute.
    held.openId = await writeOpenId(foyer, held);
    held.forwardAuth = await writeForwardAuth(foyer, held.accounts.active);
  }).finally(receiver.stop);

  checkHeld(held);
  return { writtenAt: new Date(clock.now()).toISOString(), settings, ...held };
}
