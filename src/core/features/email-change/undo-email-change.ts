import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, hasUnprovedAddress, unlessBlocked } from "../../model/account.ts";
import { storedAddress } from "../../model/email-address.ts";
import { registeredIdOf } from "../../model/own-client.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Success } from "../../outcome.ts";
import { removeAuthenticators } from "../../services/accounts/authenticators.ts";
import { type AccountChanges, updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { appKnownTo } from "../../services/mail/notify-owner.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import {
  badOneTimeToken,
  createOneTimeToken,
  type OneTimeToken,
  type OneTimeTokenRefusal,
  spendOneTimeToken,
} from "../../services/tokens/one-time-tokens.ts";
import { endAccess } from "../../services/tokens/sessions.ts";
import { endTokens, findTokenHolders } from "../../services/tokens/store.ts";
import { deleteChangesFrom, type EmailChange, findChanges } from "./store.ts";

/** What an undo link stands against: its own change, and all that followed. */
interface History {
  own: EmailChange & { oldEmail: string };
  earlier: EmailChange[];
  /** The first of them that took effect. */
  confirmed: EmailChange | undefined;
}

export interface UndoPreview {
  oldEmail: string;
  isConfirmed: boolean;
}

export async function previewUndo(
  core: Core,
  link: OneTimeToken,
): Promise<UndoPreview | undefined> {
  const history = historyOf(await findChanges(core.db, link.account.id), link);
  return history && { oldEmail: history.own.oldEmail, isConfirmed: !!history.confirmed };
}

/** Cancels a change, or reverses it once confirmed. The key that it returns resets the password. */
export function undoEmailChange(
  core: Core,
  key: string,
  meta: RequestMeta,
): Promise<Success<UndoPreview & { resetKey: string }> | OneTimeTokenRefusal> {
  return spendOneTimeToken(core, "undo-email", key, async (trx, link) => {
    const { account } = link;
    const changes = await findChanges(trx, account.id);
    const history = historyOf(changes, link);
    if (!history) {
      return badOneTimeToken("spent");
    }
    await tellDisplaced(core, trx, link, history, changes.at(-1));
    const now = core.clock.now();
    const { own, earlier, confirmed } = history;
    const except = earlier.flatMap(({ undoLinkId }) => undoLinkId ?? []);
    const tokens = { accountId: account.id, except };
    await (confirmed
      ? endAccess(trx, tokens, now)
      : endTokens(trx, { ...tokens, purposes: ["confirm-email", "undo-email"] }, now));
    const restored = confirmed ? await restore(core, trx, account, own, confirmed, meta) : account;
    await recordEvent(
      core,
      trx,
      "email_change_undone",
      { meta, client: link.client },
      { account: restored },
    );
    await deleteChangesFrom(trx, account.id, own.id);

    const { key: resetKey } = await createOneTimeToken(core, trx, account, "reset-password", link);
    return { ok: true as const, oldEmail: own.oldEmail, isConfirmed: !!confirmed, resetKey };
  });
}

/** The old address may be a typo, and its reader a stranger. Then this is all that the owner hears. */
async function tellDisplaced(
  core: Core,
  trx: Transaction,
  { account, client }: OneTimeToken,
  { own: { oldEmail }, confirmed }: History,
  latest: EmailChange | undefined,
): Promise<void> {
  const app = await appKnownTo(core, trx, account, registeredIdOf(client?.clientID));
  const mail = { oldEmail, language: account.language, client: app };
  if (
    confirmed &&
    account.email !== null &&
    storedAddress(account.email).key !== storedAddress(oldEmail).key
  ) {
    await queueMail(core, trx, { ...mail, kind: "changeUndone", to: account.email });
  }
  const [isPending] = await findTokenHolders(trx, [account.id], "confirm-email", core.clock.now());
  if (isPending && latest) {
    await queueMail(core, trx, { ...mail, kind: "changeCancelled", to: latest.newEmail }, account);
  }
}

function historyOf(changes: EmailChange[], link: OneTimeToken): History | undefined {
  const own = changes.find(({ undoLinkId }) => undoLinkId === link.id);
  // Data format 1 also mailed this link to an address that was added and never verified.
  if (!own?.oldEmail || hasUnprovedAddress({ ...link.account, emailProof: own.oldProof })) {
    return undefined;
  }
  return {
    own: { ...own, oldEmail: own.oldEmail },
    earlier: changes.filter(({ id }) => id < own.id),
    confirmed: changes.find(({ id, confirmedAt }) => id >= own.id && confirmedAt !== null),
  };
}

/** The old address is still reserved, so nobody else can hold it. */
async function restore(
  core: Core,
  trx: Transaction,
  account: Account,
  { oldEmail, requestedAt }: History["own"],
  { oldProof, oldState }: EmailChange,
  meta: RequestMeta,
): Promise<Account> {
  const changes: AccountChanges = {
    email: storedAddress(oldEmail),
    emailProof: oldProof,
    state: unlessBlocked(account, oldState === "inactive" ? "inactive" : "active"),
  };
  await removeAuthenticators(core, trx, account, { addedSince: requestedAt, initiator: { meta } });
  return updateAccount(trx, account, changes, core.clock.now());
}
