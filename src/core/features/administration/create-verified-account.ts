import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import {
  type CreationRefusal,
  createAccount,
  type NewAccountDetails,
} from "../../flows/sign-up/create-account.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { LANGUAGES, type Language } from "../../model/language.ts";
import { ownClient } from "../../model/own-client.ts";
import { type Forbidden, type Refused, refuse } from "../../model/refusals.ts";
import { WELCOME_LIFETIME } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { hashNewPassword, type PasswordRefusal } from "../../services/hashing/password-policy.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import { createOneTimeToken } from "../../services/tokens/one-time-tokens.ts";
import { setTokenExpiry } from "../../services/tokens/store.ts";

export type VerifiedAccountRefusal = Refused<"invalid_email"> | PasswordRefusal | CreationRefusal;

interface Person {
  email: string;
  /** Without one, they get a mail with a link to choose it. */
  password?: string | undefined;
  passwordIsGenerated?: boolean;
  name?: string | undefined;
  language?: Language | undefined;
}

/** Whoever makes it answers for the address, so the account is verified. FOYER_SIGNUP is no bar. */
export async function createVerifiedAccount(
  core: Core,
  actor: Actor,
  { permissions, ...person }: Person & { permissions: string[] },
): Promise<Success<{ account: Account }> | Forbidden | VerifiedAccountRefusal> {
  const prepared =
    (await requireAdmin(core, actor)) ?? (await prepareVerifiedAccount(core, person));
  if (!prepared.ok) {
    return prepared;
  }
  return core.db.transaction(async (trx) => {
    const created = await createAccount(
      core,
      trx,
      prepared.details,
      { granted: permissions },
      actor,
    );
    if (created.ok && person.password === undefined) {
      await mailWelcome(core, trx, created.account);
    }
    return created;
  });
}

export async function prepareVerifiedAccount(
  core: Core,
  { email: typed, password, passwordIsGenerated, name, language = LANGUAGES[0] }: Person,
): Promise<Success<{ details: NewAccountDetails }> | VerifiedAccountRefusal> {
  const email = parseEmailAddress(typed);
  if (!email) {
    return refuse("invalid_email");
  }
  const hashed =
    password === undefined
      ? undefined
      : await hashNewPassword(core, core.db, password, { email: email.text });
  if (hashed && !hashed.ok) {
    return hashed;
  }
  const passwordHash = hashed?.passwordHash;
  return {
    ok: true,
    details: { email, emailProof: "mailbox", passwordHash, passwordIsGenerated, name, language },
  };
}

async function mailWelcome(core: Core, trx: Transaction, account: Account): Promise<void> {
  const client = ownClient(core.settings);
  const { id, key } = await createOneTimeToken(core, trx, account, "reset-password", { client });
  // Nobody is waiting for this mail, as they are for a reset.
  await setTokenExpiry(trx, id, core.clock.now() + WELCOME_LIFETIME);
  const { email, language } = account;
  await queueMail(core, trx, { kind: "welcome", key, to: email ?? "", language, client });
}
