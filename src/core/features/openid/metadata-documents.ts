import { DAY, MINUTE, SECOND } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import type { RateLimited } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { isDocumentUrl } from "../../model/self-registered.ts";
import type { RefusalOf, Success } from "../../outcome.ts";
import {
  findSelfRegistration,
  upsertSelfRegistration,
} from "../../services/clients/self-registered-store.ts";
import { type ParsedMetadata, parseMetadata, refuse, usesSecret } from "./client-metadata.ts";

// A client whose ID is the https address of its own metadata. The copy is kept in the database, so
// that every node, the account page and each later use of a token know the client without a fetch.

const FRESH_AT_LEAST = MINUTE;
const FRESH_BY_DEFAULT = 10 * MINUTE;
const FRESH_AT_MOST = DAY;

type BadDocument = RefusalOf<typeof refuse, "bad_document">;

/** Fetches the document unless the copy is fresh. Undefined if the ID is no such address. */
export async function refreshDocumentClient(
  core: Core,
  clientID: string,
  meta: RequestMeta,
): Promise<Success<{ client: Client }> | BadDocument | RateLimited | undefined> {
  if (!core.settings.isRegistrationOpen || !isDocumentUrl(clientID)) {
    return undefined;
  }
  const copy = await findSelfRegistration(core.db, clientID);
  if (copy?.staleAt && copy.staleAt > core.clock.now()) {
    return { ok: true, client: copy.client };
  }
  const limited = await core.rateLimits.count("registration", meta);
  if (limited) {
    return limited;
  }
  const fetched = await core.fetchPublic(clientID);
  if (!fetched.ok) {
    return refuse("bad_document", { cause: fetched.cause });
  }
  const parsed = parseDocument(fetched.text, clientID);
  if (!parsed.ok) {
    return parsed;
  }
  const now = core.clock.now();
  const staleAt = now + freshFor(fetched.cacheControl);
  const client = await upsertSelfRegistration(core.db, parsed.description, { now, staleAt });
  return { ok: true, client };
}

function parseDocument(json: string, clientID: string): Success<ParsedMetadata> | BadDocument {
  let document: Record<string, unknown>;
  try {
    document = Object(JSON.parse(json));
  } catch {
    return refuse("bad_document", { cause: "is not JSON" });
  }
  // This is what ties the document to its address.
  if (document.client_id !== clientID) {
    return refuse("bad_document", { cause: "must have its own URL as its client_id" });
  }
  const parsed = parseMetadata(document, { clientID, defaultMethod: "none" });
  if (!parsed.ok) {
    return refuse("bad_document", { cause: `is wrong: ${parsed.message}` });
  }
  return usesSecret(parsed.authMethod) || "client_secret" in document
    ? refuse("bad_document", { cause: "is public, so it cannot use a client secret" })
    : parsed;
}

function freshFor(cacheControl: string): number {
  const maxAge = /\bno-(?:store|cache)\b/i.test(cacheControl)
    ? "0"
    : /(?:^|,)\s*max-age=(\d+)/i.exec(cacheControl)?.[1];
  const wanted = maxAge === undefined ? FRESH_BY_DEFAULT : Number(maxAge) * SECOND;
  return Math.min(Math.max(wanted, FRESH_AT_LEAST), FRESH_AT_MOST);
}
