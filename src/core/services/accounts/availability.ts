import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { holdLock } from "../../../platform/database/dialects.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type EmailAddress, parseEmailAddress } from "../../model/email-address.ts";
import { type RateLimited, type Refused, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { ONE_TIME_LIFETIMES } from "../../model/token.ts";
import type { Username } from "../../model/username.ts";
import type { Success } from "../../outcome.ts";
import { findFormerHolders, hashUsernameKey } from "./former-username-store.ts";
import { findAccountByEmail, findAccountByUsername, findReservations } from "./store.ts";

export type EmailAvailability = Success<{ email: string; available: boolean }>;

export type EmailTaken = Refused<"email_taken">;

export async function checkEmailAvailable(
  core: Core,
  typedEmail: string,
  meta: RequestMeta,
): Promise<EmailAvailability | Refused<"invalid_email"> | RateLimited> {
  const limited = await core.rateLimits.count("look-up", meta);
  if (limited) {
    return limited;
  }
  const email = parseEmailAddress(typedEmail);
  if (!email) {
    return refuse("invalid_email");
  }
  return { ok: true, email: email.text, available: await isEmailFree(core, core.db, email) };
}

/** An address that an account has left stays reserved for it, for as long as that can be undone. */
export async function isEmailFree(
  core: Core,
  db: Queries,
  email: EmailAddress,
  wantedBy?: Account,
): Promise<boolean> {
  // In this order: whoever finds the address left also finds its reservation.
  if (await findAccountByEmail(db, email)) {
    return false;
  }
  return (await reservedFor(core, db, email)).every((accountId) => accountId === wantedBy?.id);
}

function reservedFor(core: Core, db: Queries, email: EmailAddress): Promise<number[]> {
  return findReservations(db, email, core.clock.now() - ONE_TIME_LIFETIMES["undo-email"]);
}

/** Whether no account has the address, and one can still go back to it. */
export async function isEmailReserved(core: Core, typedEmail: string): Promise<boolean> {
  const email = parseEmailAddress(typedEmail);
  return (
    !!email &&
    !(await findAccountByEmail(core.db, email)) &&
    (await reservedFor(core, core.db, email)).length > 0
  );
}

/** If true, it stays free until the transaction ends. Take this lock last, after any account's. */
export async function claimEmail(
  core: Core,
  trx: Transaction,
  email: EmailAddress,
  wantedBy?: Account,
): Promise<boolean> {
  await holdLock(trx, `email ${email.key}`);
  return isEmailFree(core, trx, email, wantedBy);
}

export type UsernameTaken = Refused<"username_taken">;

/** Under FOYER_STRICT, a name that was given up stays its holder's: gorb's `sub` has it. */
export async function isUsernameFree(
  core: Core,
  db: Queries,
  username: Username,
  wantedBy?: Account,
): Promise<boolean> {
  // In this order: whoever finds the name given up also finds who had it.
  const holder = await findAccountByUsername(db, username);
  if (holder || !core.settings.isStrict) {
    return !holder || holder.id === wantedBy?.id;
  }
  const former = await findFormerHolders(db, [hashUsernameKey(username.key)]);
  return former.every(({ id }) => id === wantedBy?.id);
}

/** If nothing is refused, the name stays free until the transaction ends. */
export async function claimUsername(
  core: Core,
  trx: Transaction,
  username: Username,
  wantedBy?: Account,
): Promise<UsernameTaken | undefined> {
  await holdLock(trx, `username ${username.key}`);
  const isFree = await isUsernameFree(core, trx, username, wantedBy);
  return isFree ? undefined : refuse("username_taken");
}
