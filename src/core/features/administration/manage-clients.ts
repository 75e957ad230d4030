import { isDeepStrictEqual } from "node:util";
import type { Transaction } from "../../../platform/database/database.ts";
import { holdLock } from "../../../platform/database/dialects.ts";
import type { ClientsFileState, Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import type { Client } from "../../model/client.ts";
import {
  type ClientDefinition,
  type DefinitionError,
  toClient,
} from "../../model/client-definition.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import {
  type ChangedMeanwhile,
  type Forbidden,
  type NotFound,
  type Refused,
  refuse,
} from "../../model/refusals.ts";
import { isSelfRegisteredId } from "../../model/self-registered.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { apiMistakes } from "../../services/clients/api-checks.ts";
import { DEMO_CLIENT } from "../../services/clients/clients-file.ts";
import { deleteConsents } from "../../services/clients/consent-store.ts";
import { allClients } from "../../services/clients/find-client.ts";
import {
  type BadDefinition,
  parseDefinition,
  refuseDefinition,
} from "../../services/clients/parse-definition.ts";
import {
  deleteSelfRegistration,
  findSelfRegistrations,
  type SelfRegistration,
} from "../../services/clients/self-registered-store.ts";
import {
  deleteClient,
  findStoredApis,
  findStoredClient,
  insertClient,
  updateClient,
} from "../../services/clients/store.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import { endClientTokens } from "../../services/tokens/store.ts";
import { checkClaims } from "../attributes/check-claims.ts";

/** One for all, as a change is checked against the other clients. */
const CLIENTS_LOCK = "clients";

export type ClientOrder = "clientID" | "name";

type Saved = Success<{ client: Client }>;
type ReadOnly = Refused<"client_read_only">;

export type ClientChangeRefusal = BadDefinition | ReadOnly | Refused<"client_taken">;

export async function listClients(
  core: Core,
  actor: Actor,
  clientID: string | undefined,
  { page, size, sort }: PageRequest<ClientOrder>,
): Promise<Success<Page<Client>> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const clients = (await allClients(core)).filter(
    (client) => clientID === undefined || client.clientID === clientID,
  );
  // Sorting is stable, so the order that counts most is applied last.
  const orders = [...sort, { field: "clientID" as const, isDescending: false }].reverse();
  for (const { field, isDescending } of orders) {
    clients.sort((one, other) => one[field].localeCompare(other[field]) * (isDescending ? -1 : 1));
  }
  return { ok: true, total: clients.length, items: clients.slice((page - 1) * size, page * size) };
}

/** Also those that are left from a time when registration was open, and count for nothing now. */
export async function listSelfRegistrations(
  core: Core,
  actor: Actor,
): Promise<Success<{ registrations: SelfRegistration[] }> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  return forbidden ?? { ok: true, registrations: await findSelfRegistrations(core.db) };
}

export async function registerClient(
  core: Core,
  actor: Actor,
  input: unknown,
): Promise<Saved | Forbidden | ClientChangeRefusal> {
  const parsed = (await requireAdmin(core, actor)) ?? parseDefinition(input, core.settings);
  if (!parsed.ok) {
    return parsed;
  }
  const { definition } = parsed;
  if (core.fileClients.has(definition.clientID) || definition.clientID === DEMO_CLIENT) {
    return refuse("client_taken");
  }
  return core.db.transaction(async (trx) => {
    await holdLock(trx, CLIENTS_LOCK);
    const conflict =
      (await checkAmongApis(core, trx, definition)) ?? (await checkClaims(trx, definition));
    if (conflict) {
      return conflict;
    }
    const client = await insertClient(trx, definition, core.clock.now());
    if (!client) {
      return refuse("client_taken");
    }
    await recordEvent(core, trx, "client_created", actor, { clientID: client.clientID });
    return { ok: true as const, client };
  });
}

/** The clientID cannot be changed; one in `input` is ignored. `basedOn` is what the editor saw. */
export async function replaceClient(
  core: Core,
  actor: Actor,
  clientID: string,
  input: object,
  basedOn?: Client,
): Promise<Saved | Forbidden | NotFound | ClientChangeRefusal | ChangedMeanwhile> {
  const parsed =
    (await checkChangeable(core, actor, clientID)) ??
    parseDefinition(
      { ...input, clientID },
      core.settings,
      await findStoredClient(core.db, clientID),
    );
  if (!parsed.ok) {
    return parsed;
  }
  return core.db.transaction(async (trx) => {
    await holdLock(trx, CLIENTS_LOCK);
    const before = await findStoredClient(trx, clientID);
    if (before && basedOn && !isDeepStrictEqual(before, basedOn)) {
      return refuse("changed_meanwhile");
    }
    const conflict =
      before &&
      ((await checkAmongApis(core, trx, parsed.definition, before)) ??
        (await checkClaims(trx, parsed.definition, before)));
    if (conflict) {
      return conflict;
    }
    const client = await updateClient(trx, parsed.definition);
    if (!client) {
      return refuse("not_found");
    }
    const keys = Object.keys(client) as (keyof Client)[];
    const changed = keys.filter(
      (key) => key !== "secretIsShort" && !isDeepStrictEqual(before?.[key], client[key]),
    );
    await recordEvent(core, trx, "client_changed", actor, { clientID, detail: changed.join(", ") });
    return { ok: true as const, client };
  });
}

/** What another client's change has made wrong does not stand in the way, say, of a new secret. */
async function checkAmongApis(
  core: Core,
  trx: Transaction,
  definition: ClientDefinition,
  before?: Client,
): Promise<BadDefinition | undefined> {
  // With those that the file hides, as each still holds its resource in the table.
  const all = [...core.fileClients.values(), ...(await findStoredApis(trx))];
  const earlier = before ? apiMistakes(core.settings, before, all) : [];
  const isNew = ({ item, cause }: DefinitionError): boolean =>
    !earlier.some((one) => one.item === item && one.cause === cause);
  const mistakes = apiMistakes(core.settings, toClient(definition), all).filter(isNew);
  return mistakes.length > 0 ? refuseDefinition(mistakes) : undefined;
}

/** Its tokens end with it, so that a later client of the same ID does not inherit them. */
export async function removeClient(
  core: Core,
  actor: Actor,
  clientID: string,
): Promise<Success | Forbidden | NotFound | ReadOnly> {
  const refusal = await checkChangeable(core, actor, clientID);
  if (refusal) {
    return refusal;
  }
  return core.db.transaction(async (trx) => {
    const remove = isSelfRegisteredId(clientID) ? deleteSelfRegistration : deleteClient;
    if (!(await remove(trx, clientID))) {
      return refuse("not_found");
    }
    await endClientTokens(trx, clientID, core.clock.now());
    await deleteConsents(trx, { clientID });
    await recordEvent(core, trx, "client_deleted", actor, { clientID });
    return { ok: true as const };
  });
}

async function checkChangeable(
  core: Core,
  actor: Actor,
  clientID: string,
): Promise<Forbidden | ReadOnly | undefined> {
  const forbidden = await requireAdmin(core, actor);
  return forbidden ?? (isReadOnly(core, clientID) ? refuse("client_read_only") : undefined);
}

/** Whether it is in the clients file, and so can be changed only there. */
export function isReadOnly(core: Core, clientID: string): boolean {
  return core.fileClients.has(clientID);
}

/** As the node that answers has it. */
export async function readClientsFileState(
  core: Core,
  actor: Actor,
): Promise<Success<Pick<ClientsFileState, "path" | "fault">> | Forbidden> {
  const { path, fault } = core.clientsFile;
  return (await requireAdmin(core, actor, "read")) ?? { ok: true, path, fault };
}
