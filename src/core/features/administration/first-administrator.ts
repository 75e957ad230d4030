import { DAY } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "../../flows/sign-in/sign-in.ts";
import { createAccount } from "../../flows/sign-up/create-account.ts";
import type { Caller } from "../../model/actor.ts";
import { ownClient } from "../../model/own-client.ts";
import { type Refused, refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Success } from "../../outcome.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import {
  findAdministrators,
  lockAdministrators,
} from "../../services/permissions/administrators.ts";
import { ADMIN_PERMISSION } from "../../services/permissions/permissions.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { markMailboxProved } from "../../steps/email-verification/prove-mailbox.ts";
import { prepareVerifiedAccount, type VerifiedAccountRefusal } from "./create-verified-account.ts";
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

export async function isSetupOpen(
  core: Core,
  key: string,
  db: Queries = core.db,
): Promise<boolean> {
  const isKnown = await hasSetupKey(db, hashSecret(key), core.clock.now());
  return isKnown && (await findAdministrators(db)).length === 0;
}

/** Makes the account, and signs the browser in to it. */
export async function createFirstAdministrator(
  core: Core,
  key: string,
  request: { email: string; password: string; meta: RequestMeta },
): Promise<SignedIn | SetupClosed | VerifiedAccountRefusal | StepRefusal> {
  const { meta } = request;
  const vouched = await prepareVerifiedAccount(core, { ...request, language: meta.language });
  if (!vouched.ok) {
    return vouched;
  }
  return core.db.transaction((trx) =>
    spendKey(core, trx, key, async () => {
      const permit = { granted: [ADMIN_PERMISSION] };
      const created = await createAccount(core, trx, vouched.details, permit, { meta });
      const completion = { meta, client: ownClient(core.settings), isHosted: true };
      return created.ok ? completeSignIn(core, trx, created.account, completion) : created;
    }),
  );
}

/** For an account that exists. Its address counts as verified, or a reset could take it over. */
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
      if (locked.account.email !== null) {
        await markMailboxProved(core, trx, locked.account, caller);
      }
      const permissions = [...locked.account.permissions, ADMIN_PERMISSION];
      const account = await updateAccount(trx, locked.account, { permissions }, core.clock.now());
      await recordEvent(core, trx, "permissions_changed", caller, {
        account,
        detail: permissions.join(" "),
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
  if (!(await isSetupOpen(core, key, trx))) {
    return refuse("setup_closed");
  }
  const outcome = await appoint();
  if (outcome.ok) {
    await deleteSetupKeys(trx);
  }
  return outcome;
}
