import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import type { RateLimited } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { newRegistrationId } from "../../model/self-registered.ts";
import type { Success } from "../../outcome.ts";
import { upsertSelfRegistration } from "../../services/clients/self-registered-store.ts";
import {
  type BadMetadata,
  type ParsedMetadata,
  parseMetadata,
  usesSecret,
} from "./client-metadata.ts";

export interface Registered extends Omit<ParsedMetadata, "description"> {
  client: Client;
  secret: string | undefined;
}

/** Not audited, as anyone can do it and it lets nobody in. The consent that follows is. */
export async function registerItself(
  core: Core,
  metadata: unknown,
  meta: RequestMeta,
): Promise<Success<Registered> | BadMetadata | RateLimited> {
  // RFC 7591, 2, has this default.
  const fixed = { clientID: newRegistrationId(), defaultMethod: "client_secret_basic" } as const;
  const parsed =
    (await core.rateLimits.count("registration", meta)) ?? parseMetadata(metadata, fixed);
  if (!parsed.ok) {
    return parsed;
  }
  const { description, authMethod, scope } = parsed;
  const secret = usesSecret(authMethod) ? randomSecret() : undefined;
  const client = await upsertSelfRegistration(core.db, description, {
    now: core.clock.now(),
    secretHash: secret && hashSecret(secret),
  });
  return { ok: true, client, secret, authMethod, scope };
}
