import { DAY } from "../../platform/clock.ts";
import type { Transaction } from "../../platform/database/database.ts";
import type { Account } from "../accounts/account.ts";
import { parseEmailAddress } from "../accounts/email-address.ts";
import { ownClient } from "../clients/own-client.ts";
import type { Core } from "../core.ts";
import { queueMail } from "../mail/queue-mail.ts";
import { createLink } from "../mail-links/mail-links.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import type { PasswordRefusal } from "../passwords/policy.ts";
import { hashNewPassword } from "../passwords/set-password.ts";
import type { Actor } from "../permissions/actor.ts";
import { type Forbidden, requireAdmin } from "../permissions/permissions.ts";
import { setTokenExpiry } from "../tokens/store.ts";
import { LANGUAGES, type Language } from "../visitors/language.ts";
import { type CreationRefusal, createAccount, type Particulars } from "./create-account.ts";

export const WELCOME_LIFETIME: number = 3 * DAY;

export type VouchedRefusal = Refusal<"invalid_email"> | PasswordRefusal | CreationRefusal;

interface Person {
  email: string;
  /** Without one, they get a mail with a link to choose it. */
  password?: string | undefined;
  name?: string | undefined;
  language?: Language | undefined;
}

/** Whoever makes it answers for the address, so the account is verified. FOYER_SIGNUP is no bar. */
export async function createVouchedAccount(
  core: Core,
  actor: Actor,
  { permissions, ...person }: Person & { permissions: string[] },
): Promise<Success<{ account: Account }> | Forbidden | VouchedRefusal> {
  const vouched = (await requireAdmin(core, actor)) ?? (await vouchFor(core, person));
  if (!vouched.ok) {
    return vouched;
  }
  return core.db.transaction(async (trx) => {
    const created = await createAccount(
      core,
      trx,
      vouched.details,
      { granted: permissions },
      actor,
    );
    if (created.ok && person.password === undefined) {
      await mailWelcome(core, trx, created.account);
    }
    return created;
  });
}

export async function vouchFor(
  core: Core,
  { email: typed, password, name, language = LANGUAGES[0] }: Person,
): Promise<Success<{ details: Particulars }> | VouchedRefusal> {
  const email = parseEmailAddress(typed);
  if (!email) {
    return refuse("invalid_email");
  }
  const hashed = password === undefined ? undefined : await hashNewPassword(core, password);
  if (hashed && !hashed.ok) {
    return hashed;
  }
  const passwordHash = hashed?.passwordHash;
  return { ok: true, details: { email, emailProof: "mailbox", passwordHash, name, language } };
}

async function mailWelcome(core: Core, trx: Transaction, account: Account): Promise<void> {
  const client = ownClient(core.settings);
  const { id, key } = await createLink(core, trx, account, "reset-password", { client });
  // Nobody is waiting for this mail, as they are for a reset.
  await setTokenExpiry(trx, id, core.clock.now() + WELCOME_LIFETIME);
  const { email, language } = account;
  await queueMail(core, trx, { kind: "welcome", key, to: email ?? "", language, client });
}
