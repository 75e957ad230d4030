import { randomUUID } from "node:crypto";
import { SECOND } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { randomSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { allowsStrategy, type Client } from "../../model/client.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { type AccessDenied, checkClientAccess } from "../../steps/client-access/client-access.ts";
import { recordToken, type TokenRequest } from "../authorization/token-rows.ts";
import { describeWay, nextStep } from "./sign-in.ts";

// A grant is a browser's sign-in at Foyer, passed on to an OpenID client or a guarded site. It is a
// token row, so that whatever ends an account's tokens ends its grants.

export type GrantRefusal = AccessDenied | Refused<"sign_in_needed">;

export type Granted = Success<{ id: string; key: string; expiresAt: number }>;

/** Whether a browser's session is enough for this client, without a page being shown. */
export async function checkSessionFor(
  core: Core,
  client: Client,
  session: Session | undefined,
  db: Queries = core.db,
): Promise<GrantRefusal | undefined> {
  const isUsable = session && allowsStrategy(client, session.methods[0]);
  return !isUsable || nextStep(core, session.account, session)
    ? refuse("sign_in_needed")
    : checkClientAccess(db, client, session);
}

export interface GrantRequest extends Pick<TokenRequest, "meta"> {
  protocol: "openid" | "proxy";
  client: Client;
  sessionId: string;
  /** For another device than the browser, which signing the browser out leaves alone. */
  isForOtherDevice?: boolean;
}

export async function openGrant(
  core: Core,
  trx: Transaction,
  request: GrantRequest,
): Promise<Granted | GrantRefusal> {
  const { client, sessionId, isForOtherDevice } = request;
  const session = await lockSession(core, trx, sessionId);
  if (!session.ok) {
    return refuse("sign_in_needed");
  }
  const refusal = await checkSessionFor(core, client, session, trx);
  if (refusal) {
    return refusal;
  }

  const { account, methods } = session;
  const now = core.clock.now();
  const grant = {
    id: randomUUID(),
    key: randomSecret(),
    expiresAt: now + client.tokenLifetime * SECOND,
  };
  const recipient = { ...request, methods, sessionId: isForOtherDevice ? undefined : sessionId };
  await recordToken(
    { trx, account, recipient, now },
    { ...grant, value: grant.key, purpose: "grant" },
  );
  await recordEvent(core, trx, "signed_in", request, { account, detail: describeWay(request) });
  return { ok: true, ...grant };
}
