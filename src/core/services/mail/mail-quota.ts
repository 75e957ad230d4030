import { MINUTE } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { EmailAddress } from "../../model/email-address.ts";
import type { Mail } from "../../model/mail.ts";
import { type RateLimited, refuse } from "../../model/refusals.ts";
import { findOwnerId } from "./log-store.ts";
import { noteHeldMail } from "./mail-log.ts";
import { useQuota } from "./store.ts";

const MAILS_PER_WINDOW = 5;
const WINDOW = 15 * MINUTE;

/** Each kind has its own count, so that a flood of one cannot hold up a password reset. */
export async function countMail(
  core: Core,
  db: Queries,
  kind: Mail["kind"],
  recipient: EmailAddress,
): Promise<RateLimited | undefined> {
  const now = core.clock.now();
  const quota = await useQuota(db, hashSecret(`${kind} ${recipient.key}`), now, now + WINDOW);
  if (quota.used <= MAILS_PER_WINDOW) {
    return undefined;
  }
  const id = await findOwnerId(db, recipient.text);
  if (id !== undefined) {
    await noteHeldMail(core, db, { id }, kind, "quota");
  }
  return refuse("rate_limited", { waitMs: quota.resetsAt - now });
}
