import { mapInTurns } from "../../../platform/in-turns.ts";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import type { Client } from "../../model/client.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import type { Forbidden } from "../../model/refusals.ts";
import {
  isMended,
  nearMiss,
  registeredFor,
  type StoredRefusedRequest,
} from "../../model/refused-request.ts";
import { isSelfRegisteredId } from "../../model/self-registered.ts";
import type { Success } from "../../outcome.ts";
import { allClients, findAnyParty } from "../../services/clients/find-client.ts";
import {
  findRefusedRequests,
  REFUSED_REQUESTS_KEPT,
} from "../../services/clients/refused-request-store.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

const MAX_IDS_SHOWN = 10;

export interface ExplainedRequest extends StoredRefusedRequest {
  /** Undefined if no client has that ID now. */
  client: Client | undefined;
  /** As it is now, and not as it was. */
  registered: string[];
  hint: string | undefined;
  isMended: boolean;
}

/** The latest first, each with what was received beside what is registered. */
export async function listRefusedRequests(
  core: Core,
  actor: Actor,
  clientID: string | undefined,
  { page, size }: Pick<PageRequest<string>, "page" | "size">,
): Promise<Success<Page<ExplainedRequest>> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const all = await findRefusedRequests(
    core.reader,
    core.clock.now() - REFUSED_REQUESTS_KEPT,
    clientID,
  );
  const clients = all.length > 0 ? await allClients(core) : [];
  const shown = all.slice((page - 1) * size, page * size);
  const items = await mapInTurns(shown, (one) => explain(core, clients, one));
  return { ok: true, total: all.length, items };
}

async function explain(
  core: Core,
  clients: Client[],
  request: StoredRefusedRequest,
): Promise<ExplainedRequest> {
  const id = request.clientID ?? "";
  const client = isSelfRegisteredId(id)
    ? await findAnyParty(core, id)
    : clients.find(({ clientID }) => clientID === id);
  const registered = registeredFor(request, client, likeliestIds(clients, id));
  const mended = isMended(request, registered);
  const hint = mended ? undefined : nearMiss(request.received, registered);
  return { ...request, client, registered, hint, isMended: mended };
}

/** Those that begin most like it come first. */
function likeliestIds(clients: Client[], received: string): string[] {
  const typed = received.trim().toLowerCase();
  const likeness = (id: string): number =>
    [...`${id.toLowerCase()} `].findIndex((letter, index) => letter !== typed[index]);
  const ids = clients.map(({ clientID }) => clientID).sort();
  return ids.sort((one, other) => likeness(other) - likeness(one)).slice(0, MAX_IDS_SHOWN);
}
