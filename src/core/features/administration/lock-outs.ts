import type { Settings } from "../../../platform/settings/settings.ts";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import type { Client } from "../../model/client.ts";
import { toClient } from "../../model/client-definition.ts";
import { isForPeople } from "../../model/client-kinds.ts";
import { type Group, groupKey } from "../../model/group.ts";
import { type Forbidden, type NotFound, refuse } from "../../model/refusals.ts";
import type { Strategy } from "../../model/sign-in-method.ts";
import { availableStrategies } from "../../model/strategies.ts";
import type { Success } from "../../outcome.ts";
import { allClients, findAnyParty } from "../../services/clients/find-client.ts";
import { type BadDefinition, parseDefinition } from "../../services/clients/parse-definition.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import {
  type Condition,
  countAccountsThat,
  everybody,
  hasAnyMethodOf,
  hasSecondFactorAmong,
  isInAnyOf,
} from "./lock-out-store.ts";

// What a change would do, told before it is made. Nothing here changes anything.

const WHY = {
  groups: "because of the allowed groups",
  methods: "because of the allowed sign-in methods",
  "second-factor": "until a second factor is set up",
  deleted: undefined,
};

export const LOCK_OUT_CAUSES = Object.keys(WHY) as LockOut["cause"][];

/** Accounts that a client admits now, and would not after a change. Each counts for one cause. */
export interface LockOut {
  clientID: string;
  name: string;
  accounts: number;
  cause: keyof typeof WHY;
  /** Like "12 accounts lose access to wiki, because of the allowed groups". */
  sentence: string;
}

type Found = Success<{ lockOuts: LockOut[] }>;

/** A client that is limited to this group alone then admits nobody. */
export async function lockOutsWithoutGroup(
  core: Core,
  actor: Actor,
  group: Pick<Group, "name">,
): Promise<Found | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const lockOuts: LockOut[] = [];
  for (const client of await allClients(core)) {
    if (isOpenedBy(client, group)) {
      const others = client.allowedGroups.filter((name) => groupKey(name) !== groupKey(group.name));
      const accounts = await countAccountsThat(
        core.reader,
        admitted(core, client),
        isInAnyOf(others),
      );
      lockOuts.push(...lockOutOf(client, "groups", accounts));
    }
  }
  return { ok: true, lockOuts };
}

export async function lockOutsWithoutClient(
  core: Core,
  actor: Actor,
  clientID: string,
): Promise<Found | Forbidden | NotFound> {
  const found = await findForReading(core, actor, clientID);
  if (!found.ok) {
    return found;
  }
  const { client } = found;
  const accounts = isForPeople(client)
    ? await countAccountsThat(core.reader, admitted(core, client))
    : 0;
  return { ok: true, lockOuts: lockOutOf(client, "deleted", accounts) };
}

/** `input` is the whole definition, as `replaceClient` takes it. */
export async function lockOutsByChange(
  core: Core,
  actor: Actor,
  clientID: string,
  input: object,
): Promise<Found | Forbidden | NotFound | BadDefinition> {
  const found = await findForReading(core, actor, clientID);
  if (!found.ok) {
    return found;
  }
  const before = found.client;
  const parsed = parseDefinition({ ...input, clientID }, core.settings, before);
  if (!parsed.ok) {
    return parsed;
  }
  const stillAdmitted = admitted(core, before);
  const lockOuts: LockOut[] = [];
  for (const [cause, limit] of newLimits(core, before, toClient(parsed.definition))) {
    const accounts = await countAccountsThat(core.reader, stillAdmitted, limit);
    lockOuts.push(...lockOutOf(before, cause, accounts));
    stillAdmitted.push(limit);
  }
  return { ok: true, lockOuts };
}

/** Of the clients that admit this account by that group alone. */
export async function lockOutsWithoutMembership(
  core: Core,
  actor: Actor,
  { groups }: { groups: Pick<Group, "name">[] },
  group: Pick<Group, "name">,
): Promise<Found | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const others = groups.filter(({ name }) => groupKey(name) !== groupKey(group.name));
  const lockOuts = (await allClients(core))
    .filter((client) => isOpenedBy(client, group) && !others.some((one) => isOpenedBy(client, one)))
    .flatMap((client) => lockOutOf(client, "groups", 1));
  return { ok: true, lockOuts };
}

export function isOpenedBy({ allowedGroups }: Client, group: Pick<Group, "name">): boolean {
  return allowedGroups.some((name) => groupKey(name) === groupKey(group.name));
}

/** Of those who keep some way to sign in under the new settings, and none that a client takes. */
export async function lockOutsBySettings(core: Core, settings: Settings): Promise<LockOut[]> {
  const keepsSome = hasAnyMethodOf(availableStrategies(settings));
  const lockOuts: LockOut[] = [];
  for (const client of await allClients(core)) {
    if (client.disabledStrategies.length > 0 && isForPeople(client)) {
      const left = hasAnyMethodOf(methodsOf({ settings }, client));
      const accounts = await countAccountsThat(
        core.reader,
        [...admitted(core, client), keepsSome],
        left,
      );
      lockOuts.push(...lockOutOf(client, "methods", accounts));
    }
  }
  return lockOuts;
}

async function findForReading(
  core: Core,
  actor: Actor,
  clientID: string,
): Promise<Success<{ client: Client }> | Forbidden | NotFound> {
  const forbidden = await requireAdmin(core, actor, "read");
  const client = forbidden ? undefined : await findAnyParty(core, clientID);
  return client ? { ok: true, client } : (forbidden ?? refuse("not_found"));
}

export function accountsLose(count: number): string {
  return count === 1 ? "1 account loses" : `${count.toLocaleString("en")} accounts lose`;
}

function lockOutOf(
  { clientID, name }: Client,
  cause: LockOut["cause"],
  accounts: number,
): LockOut[] {
  const sentence = [`${accountsLose(accounts)} access to ${name}`, WHY[cause] ?? []]
    .flat()
    .join(", ");
  return accounts > 0 ? [{ clientID, name, accounts, cause, sentence }] : [];
}

function methodsOf(
  { settings }: Pick<Core, "settings">,
  { disabledStrategies }: Client,
): Strategy[] {
  return availableStrategies(settings).filter((method) => !disabledStrategies.includes(method));
}

function admitted(core: Core, client: Client): Condition[] {
  const methods = methodsOf(core, client);
  return [
    client.allowedGroups.length > 0 ? isInAnyOf(client.allowedGroups) : everybody,
    hasAnyMethodOf(methods),
    client.requireSecondFactor ? hasSecondFactorAmong(methods) : everybody,
  ];
}

/** Only those that are tighter, so that an ordinary edit counts nothing. */
function newLimits(core: Core, before: Client, after: Client): Map<LockOut["cause"], Condition> {
  const limits = new Map<LockOut["cause"], Condition>();
  const groups = after.allowedGroups.map(groupKey);
  const keepsGroups =
    before.allowedGroups.length > 0 &&
    before.allowedGroups.every((name) => groups.includes(groupKey(name)));
  if (groups.length > 0 && !keepsGroups) {
    limits.set("groups", isInAnyOf(groups));
  }
  const methods = methodsOf(core, after);
  const losesMethod = methodsOf(core, before).some((method) => !methods.includes(method));
  if (losesMethod) {
    limits.set("methods", hasAnyMethodOf(methods));
  }
  if (after.requireSecondFactor && (losesMethod || !before.requireSecondFactor)) {
    limits.set("second-factor", hasSecondFactorAmong(methods));
  }
  return limits;
}
