import type { Queries, Transaction } from "../../../../platform/database/database.ts";
import type { Client } from "../../../model/client.ts";
import { type ClientDefinition, toClient } from "../../../model/client-definition.ts";
import { groupKey } from "../../../model/group.ts";

async function findDefinitions(db: Queries): Promise<ClientDefinition[]> {
  const withUri = db("clients").where("definition", "like", '%"backchannelLogoutURI":"%');
  return (await withUri.pluck("definition")).map((text) => JSON.parse(text));
}

/** The stored clients that take logout tokens, without their secrets. */
export async function findStoredListeners(db: Queries): Promise<Client[]> {
  return (await findDefinitions(db)).map((definition) => toClient(definition));
}

/** For a clone, which must not call the original's apps. */
export async function removeLogoutUris(trx: Transaction): Promise<void> {
  for (const { backchannelLogoutURI: _, ...rest } of await findDefinitions(trx)) {
    await trx("clients")
      .where({ client_id: rest.clientID })
      .update({ definition: JSON.stringify(rest) });
  }
}

/** Of the groups with these names that exist, by `groupKey`. */
export async function findGroupIds(db: Queries, names: string[]): Promise<Map<string, string>> {
  const keys = [...new Set(names.map(groupKey))];
  const rows: { id: string; name_key: string }[] = keys[0]
    ? await db("account_groups").whereIn("name_key", keys).select("id", "name_key")
    : [];
  return new Map(rows.map(({ id, name_key }) => [name_key, id]));
}
