import type { Queries } from "../../../platform/database/database.ts";
import { isAttributeName } from "../../model/attribute.ts";
import { type Client, OPTIONAL_CLAIMS } from "../../model/client.ts";
import type { ClientDefinition } from "../../model/client-definition.ts";
import { findAttributes } from "../../services/attributes/store.ts";
import { type BadDefinition, refuseDefinition } from "../../services/clients/parse-definition.ts";

/** A stored client may go on naming an attribute that has been deleted, and gains none that is not there. */
export async function checkClaims(
  db: Queries,
  { claims }: ClientDefinition,
  before?: Client,
): Promise<BadDefinition | undefined> {
  const isNew = (claim: string): boolean =>
    isAttributeName(claim) && !before?.claims.includes(claim);
  const defined = claims?.some(isNew) ? (await findAttributes(db)).map(({ name }) => name) : [];
  const cause = `must be one of ${[...OPTIONAL_CLAIMS, ...defined].join(", ")}`;
  const mistakes = (claims ?? []).flatMap((claim, index) =>
    isNew(claim) && !defined.includes(claim) ? { path: ["claims", index], cause } : [],
  );
  return mistakes.length > 0 ? refuseDefinition(mistakes) : undefined;
}
