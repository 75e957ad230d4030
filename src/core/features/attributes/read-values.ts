import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Attribute, AttributeValues } from "../../model/attribute.ts";
import type { Client } from "../../model/client.ts";
import { attributeClaims, valuesOf } from "../../services/attributes/values.ts";
import { owedBy } from "../../steps/attributes/step.ts";

// Each is for an account that the caller has been allowed to read.

export async function readAccountValues(core: Core, account: Account): Promise<AttributeValues> {
  return (await valuesOf(core, core.db, account)) ?? {};
}

export function readAttributeClaims(
  core: Core,
  account: Account,
  client: Client | undefined,
): Promise<AttributeValues> {
  return attributeClaims(core, core.db, account, client);
}

export function readOwedAttributes(core: Core, account: Account): Promise<Attribute[]> {
  return owedBy(core, core.db, account);
}
