import { DAY } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { completeSignIn, provedBy, type SignedIn } from "../../flows/sign-in/sign-in.ts";
import { createAccount } from "../../flows/sign-up/create-account.ts";
import { hasUnprovedAddress } from "../../model/account.ts";
import type { Caller } from "../../model/actor.ts";
import { withRank } from "../../model/admin-role.ts";
import { ownClient } from "../../model/own-client.ts";
import { ADMIN_PERMISSION } from "../../model/permissions.ts";
import { type Refused, refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { HOSTED } from "../../model/sign-in-attempt.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import {
  findAdministrators,
  lockAdministrators,
} from "../../services/permissions/administrators.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { markMailboxProved } from "../../steps/email-verification/prove-mailbox.ts";
import { prepareVerifiedAccount } from "./create-verified-account.ts";
import { deleteSetupKeys, hasSetupKey, insertSetupKey } from "./setup-key-store.ts";

export const SETUP_PATH = "/admin/setup";

const KEY_LIFETIME = DAY;

export type SetupClosed = Refused<"setup_closed">;

/** A link that makes the first administrator. Undefined if there is one. */
export async function openSetup(core: Core): Promise<string | undefined> {
  if ((await findAdministrators(core.db)).length > 0) {
    return undefined;
  }
  const key = randomSecret();
  await insertSetupKey(core.db, hashSecret(key), core.clock.now() + KEY_LIFETIME);
  return `${core.settings.url.base}${SETUP_PATH}?key=${key}`;
}

export function isSetupOpen(core: Core, key: string): Promise<boolean> {
  return opensSetup(core, core.db, key);
}

async function opensSetup(core: Core, db: Queries, key: string): Promise<boolean> {
  const isKnown = await hasSetupKey(db, hashSecret(key), core.clock.now());
  return isKnown && (await findAdministrators(db)).length === 0;
}

/** Makes the account, and signs the browser in to it. */
export async function createFirstAdministrator(
  core: Core,
  key: string,
  request: { email: string; password: string; meta: RequestMeta },
): Promise<SignedIn | Refusal> {
  const { meta } = request;
  const prepared = await prepareVerifiedAccount(core, { ...request, language: meta.language });
  if (!prepared.ok) {
    return prepared;
  }
  return core.db.transaction((trx) =>
    spendKey(core, trx, key, async () => {
      const permit = { granted: [ADMIN_PERMISSION] };
      const created = await createAccount(
        core,
        trx,
        { ...prepared.details, emailIsAssumed: true },
        permit,
        { meta },
      );
      const attempt = { ...HOSTED, client: ownClient(core.settings), meta };
      return created.ok
        ? completeSignIn(core, trx, provedBy(core, attempt, created.account, ["password"]))
        : created;
    }),
  );
}

/**
 * For an account that exists. The address that it was made with counts as verified, or a reset
 * could take it over.
 */
export function becomeFirstAdministrator(
  core: Core,
  key: string,
  caller: Caller,
): Promise<Success | SetupClosed | TokenRefusal> {
  return core.db.transaction(async (trx) => {
    const locked = await lockSession(core, trx, caller.tokenId);
    if (!locked.ok) {
      return locked;
    }
    return spendKey(core, trx, key, async () => {
      if (locked.account.email !== null && !hasUnprovedAddress(locked.account)) {
        await markMailboxProved(core, trx, locked.account, caller);
      }
      const promoted = withRank(locked.account, "administrator");
      const account = await updateAccount(trx, locked.account, promoted, core.clock.now());
      await recordEvent(core, trx, "permissions_changed", caller, {
        account,
        detail: account.permissions.join(" "),
      });
      return { ok: true as const };
    });
  });
}

async function spendKey<Outcome extends { ok: boolean }>(
  core: Core,
  trx: Transaction,
  key: string,
  appoint: () => Promise<Outcome>,
): Promise<Outcome | SetupClosed> {
  await lockAdministrators(trx);
  if (!(await opensSetup(core, trx, key))) {
    return refuse("setup_closed");
  }
  const outcome = await appoint();
  if (outcome.ok) {
    await deleteSetupKeys(trx);
  }
  return outcome;
}
