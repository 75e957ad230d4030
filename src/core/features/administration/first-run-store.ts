import type { Queries, Reader } from "../../../platform/database/database.ts";

/** A sign-in on the client's pages counts, whether or not the app has fetched its token. */
export async function hasSignInAt(db: Reader, clientIDs: string[]): Promise<boolean> {
  const events = db("audit_events")
    .whereIn("client_id", clientIDs)
    .whereIn("kind", ["signed_in", "session_started"]);
  return (await events.first("id")) !== undefined;
}

export async function hasInvite(db: Queries): Promise<boolean> {
  return (await db("invites").first("created_at")) !== undefined;
}
