import { toIsoTime } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor, Caller } from "../../model/actor.ts";
import type { Forbidden, NotFound } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { findConsents } from "../../services/clients/consent-store.ts";
import { changeAccount, changeOwnAccount } from "../../services/permissions/change-account.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/sensitive-change.ts";
import { findKnownSources, readerForSources } from "../../services/throttle/store.ts";
import { findChanges } from "../email-change/store.ts";
import { describeAccount, detailsOf, readOwnEvents } from "./account-details.ts";

// All that Foyer knows of one person, as plain data without secrets. It is the same whoever asks.

const MAX_DOWNLOADED = 100_000;

type Gathered = Success<{ data: Record<string, unknown> }>;

export async function gatherOwnData(
  core: Core,
  caller: Caller,
): Promise<Gathered | SensitiveChangeRefusal> {
  const logged = await changeOwnAccount(core, caller, (trx, account) =>
    log(core, trx, caller, account),
  );
  return logged.ok ? gather(core, logged.account) : logged;
}

/** For someone who asks for their data and cannot sign in. */
export async function gatherDataOf(
  core: Core,
  actor: Actor,
  uuid: string,
): Promise<Gathered | Forbidden | NotFound> {
  const logged = await changeAccount(core, actor, { uuid, intent: "help" }, (trx, account) =>
    log(core, trx, actor, account),
  );
  return logged.ok ? gather(core, logged.account) : logged;
}

async function log(
  core: Core,
  trx: Transaction,
  actor: Actor,
  account: Account,
): Promise<Success<{ account: Account }>> {
  await recordEvent(core, trx, "data_downloaded", actor, { account });
  return { ok: true, account };
}

async function gather(core: Core, account: Account): Promise<Gathered> {
  const details = await detailsOf(core, account, { skip: 0, size: MAX_DOWNLOADED });
  const changes = await findChanges(core.db, account.id);
  const sources = await findKnownSources(await readerForSources(core, account.id), account.id);
  const consents = await findConsents(core.db, account.id);
  const events = await readOwnEvents(core, { account }, MAX_DOWNLOADED);
  const data = {
    ...(await describeAccount(core, details)),
    earlierEmails: changes.flatMap(({ oldEmail, confirmedAt }) => (confirmedAt && oldEmail) || []),
    networks: await mapInTurns(sources, ({ source, signedInAt, failedAt }) => ({
      address: source,
      lastSignIn: toIsoTime(signedInAt),
      lastFailure: toIsoTime(failedAt),
    })),
    consents: consents.map(({ clientID, access, givenAt }) => ({
      clientID,
      scopes: access,
      given: toIsoTime(givenAt),
    })),
    events: await mapInTurns(events, ({ at, kind, clientID, ipAddress, detail }) => ({
      at: toIsoTime(at),
      kind,
      clientID,
      ipAddress,
      detail,
    })),
  };
  return { ok: true, data };
}
