import type { Core } from "../core.ts";
import type { NotFound, Page, PageRequest } from "../listing/listing.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import { type Forbidden, requireAdmin } from "../permissions/permissions.ts";
import type { Session } from "../tokens/authenticate.ts";
import { endClientTokens } from "../tokens/store.ts";
import type { Client } from "./client.ts";
import { DEMO_CLIENT } from "./clients-file.ts";
import { type BadDefinition, parseDefinition } from "./definition.ts";
import { allClients } from "./find-client.ts";
import { deleteClient, insertClient, updateClient } from "./store.ts";

export type ClientOrder = "clientID" | "name";

type Saved = Success<{ client: Client }>;
type ReadOnly = Refusal<"client_read_only">;

export type ClientChangeRefusal = BadDefinition | ReadOnly | Refusal<"client_taken">;

export async function listClients(
  core: Core,
  session: Session,
  clientID: string | undefined,
  { page, size, sort }: PageRequest<ClientOrder>,
): Promise<Success<Page<Client>> | Forbidden> {
  const forbidden = await requireAdmin(core, session);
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

export async function registerClient(
  core: Core,
  session: Session,
  written: unknown,
): Promise<Saved | Forbidden | ClientChangeRefusal> {
  const parsed = (await requireAdmin(core, session)) ?? parseDefinition(written);
  if (!parsed.ok) {
    return parsed;
  }
  const { definition } = parsed;
  if (core.fileClients.has(definition.clientID) || definition.clientID === DEMO_CLIENT) {
    return refuse("client_taken");
  }
  const client = await insertClient(core.db, definition, core.clock.now());
  return client ? { ok: true, client } : refuse("client_taken");
}

/** The clientID cannot be changed; one in `written` is ignored. */
export async function replaceClient(
  core: Core,
  session: Session,
  clientID: string,
  written: object,
): Promise<Saved | Forbidden | NotFound | ClientChangeRefusal> {
  const parsed =
    (await checkChangeable(core, session, clientID)) ?? parseDefinition({ ...written, clientID });
  if (!parsed.ok) {
    return parsed;
  }
  const client = await updateClient(core.db, parsed.definition);
  return client ? { ok: true, client } : refuse("not_found");
}

/** Its tokens end with it, so that a later client of the same ID does not inherit them. */
export async function removeClient(
  core: Core,
  session: Session,
  clientID: string,
): Promise<Success | Forbidden | NotFound | ReadOnly> {
  const refusal = await checkChangeable(core, session, clientID);
  if (refusal) {
    return refusal;
  }
  return core.db.transaction(async (trx) => {
    if (!(await deleteClient(trx, clientID))) {
      return refuse("not_found");
    }
    await endClientTokens(trx, clientID, core.clock.now());
    return { ok: true as const };
  });
}

async function checkChangeable(
  core: Core,
  session: Session,
  clientID: string,
): Promise<Forbidden | ReadOnly | undefined> {
  const forbidden = await requireAdmin(core, session);
  return forbidden ?? (core.fileClients.has(clientID) ? refuse("client_read_only") : undefined);
}
