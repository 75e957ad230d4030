import { toIsoTime } from "../../../platform/clock.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import type { Core } from "../../core.ts";
import { type Account, summarizeAccount } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { Success } from "../../outcome.ts";
import {
  describeAuthenticators,
  readAuthenticators,
} from "../../services/accounts/authenticators.ts";
import { findAccountByIdentifier } from "../../services/accounts/find-account.ts";
import { findImportedAccounts } from "../../services/accounts/list-store.ts";
import { findEvents, readerForEvents, type StoredEvent } from "../../services/audit/store.ts";
import {
  findProvidedMemberships,
  type ProvidedMembership,
} from "../../services/groups/member-store.ts";
import { findAccountFor } from "../../services/permissions/permissions.ts";
import { lockedOutUntil } from "../../services/throttle/throttle.ts";
import type { Acceptance } from "../../steps/terms/store.ts";
import { findAcceptances } from "../../steps/terms/store.ts";
import { toPortableAcceptance } from "../../steps/terms/table.ts";
import { DEVICES_ON_A_PAGE, devicesOf, type SignedInDevice } from "../devices/devices.ts";
import type { DeviceRange } from "../devices/store.ts";
import { findChanges } from "../email-change/store.ts";
import { type AccountOverview, overviewOf } from "./read-account.ts";

const NEWEST_DEVICES: DeviceRange = { skip: 0, size: DEVICES_ON_A_PAGE };

/** All that a page or a command shows of one account. Each authenticator adds keys of its own. */
export interface AccountDetails extends AccountOverview {
  pendingEmail: string | undefined;
  /** Those of its memberships that a provider gave, and no administrator. */
  providedGroups: ProvidedMembership[];
  /** Oldest first. */
  termsAccepted: Acceptance[];
  devices: SignedInDevice[];
  hasMoreDevices: boolean;
  /** While any source has to wait after wrong guesses. */
  lockedUntil: number | undefined;
}

/** Two sources can both count from 1. */
export type AmbiguousId = Refused<"ambiguous_id">;

/** Takes an address, a username, an ID or an imported ID. */
export async function readAccountDetails(
  core: Core,
  actor: Actor,
  identifier: string,
  devices?: DeviceRange,
): Promise<Success<{ account: AccountDetails }> | Forbidden | NotFound | AmbiguousId> {
  const [named, ...others] = await findNamed(core, identifier);
  const opened = named ? await findAccountFor(core, actor, named.uuid) : refuse("not_found");
  if (!opened.ok) {
    return opened;
  }
  return others.length > 0
    ? refuse("ambiguous_id")
    : { ok: true, account: await detailsOf(core, opened.account, devices) };
}

async function findNamed(core: Core, identifier: string): Promise<Account[]> {
  const account = await findAccountByIdentifier(core.db, identifier);
  if (account) {
    return [account];
  }
  // PostgreSQL takes no NUL, even in a question.
  return identifier.includes("\0") ? [] : findImportedAccounts(core.db, identifier);
}

export async function detailsOf(
  core: Core,
  account: Account,
  { skip, size }: DeviceRange = NEWEST_DEVICES,
): Promise<AccountDetails> {
  const overview = await overviewOf(core, account);
  const changes = overview.hasPendingEmail ? await findChanges(core.db, account.id) : [];
  const devices = await devicesOf(core, account, { skip, size: size + 1 });
  return {
    ...overview,
    ...(await readAuthenticators(core, account)),
    pendingEmail: changes.at(-1)?.newEmail,
    providedGroups: await findProvidedMemberships(core.db, [account.id]),
    termsAccepted: await findAcceptances(core.db, [account.id]),
    devices: devices.slice(0, size),
    hasMoreDevices: devices.length > size,
    lockedUntil: await lockedOutUntil(core, account),
  };
}

/** Where an administrator acted, their address is none of the account's business. */
export async function readOwnEvents(
  core: Core,
  { account }: Pick<Session, "account">,
  limit: number,
): Promise<StoredEvent[]> {
  const scope = { accountId: account.id };
  const events = await findEvents(await readerForEvents(core, scope), scope, limit);
  return mapInTurns(events, (event) =>
    event.actorId || event.actorClientID ? { ...event, ipAddress: null } : event,
  );
}

/** An account as plain data without secrets, for a download and for the commands' `--json`. */
export async function describeAccount(
  core: Core,
  account: AccountDetails,
): Promise<Record<string, unknown>> {
  return {
    ...summarizeAccount(account),
    pendingEmail: account.pendingEmail ?? null,
    groups: account.groups.map(({ name }) => name),
    ...(account.attributes && { attributes: account.attributes }),
    ...describeAuthenticators(core, account),
    termsAccepted: account.termsAccepted.map(toPortableAcceptance),
    lockedUntil: toIsoTime(account.lockedUntil ?? null),
    devices: await mapInTurns(account.devices, ({ id: _, issuedAt, ...device }) => ({
      ...device,
      signedIn: toIsoTime(issuedAt),
    })),
  };
}
