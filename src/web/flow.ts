import * as z from "zod";
import type { Core } from "../core/core.ts";
import type { Client } from "../core/model/client.ts";
import { endsAtFoyer } from "../core/model/own-client.ts";
import type { AttemptAtClient, SignInAttempt } from "../core/model/sign-in-attempt.ts";
import type { Success } from "../core/outcome.ts";
import { type ClientRefusal, findClient } from "../core/services/clients/find-client.ts";
import {
  type RefusalToRecord,
  recordRefusedRequest,
} from "../core/services/clients/record-refused-request.ts";
import type { Context } from "../http/context.ts";
import { checkOptionalBody, readFields, text } from "../http/input/fields.ts";
import { answersIn } from "../http/input/sign-in-fields.ts";
import { storedBytes } from "../http/input/values.ts";
import { isProgram } from "../http/negotiation.ts";
import type { BadBody, BadField } from "../http/refusals.ts";
import { requestMeta, requestMetaWithBackend } from "../http/request-meta.ts";

const MAX_STATE_LENGTH = 1024;
/** In a flow that ends at Foyer, the state is the path to go on to. */
export const MAX_RETURN_LENGTH = 4096;

/** Where a sign-in leads back to. It travels with each request, so tabs never collide. */
export interface Flow {
  client: Client;
  /** The app's own value, returned to it unchanged. */
  state?: string | undefined;
}

/** With a `flow` if the client is known, so that the refusal can go to its callback. */
export type FlowRefusal = (ClientRefusal | BadField | BadBody) & { flow?: Flow };

const clientField = z.object({ clientID: text.optional() });
const stateField = z.object({ state: text.max(MAX_STATE_LENGTH).optional() });

/** A path is ASCII. Anyone can have it stored, and as JSON other text takes up to six times the room. */
const returnPath = text
  .max(MAX_RETURN_LENGTH)
  .refine((path) => storedBytes(path) <= MAX_RETURN_LENGTH);
const returnField = z.object({ state: returnPath.optional() });

export const flowFields = clientField.extend(stateField.shape);

export async function readFlow(
  core: Core,
  ctx: Context,
  caller: { isHosted?: boolean } = {},
): Promise<Success<{ flow: Flow }> | FlowRefusal> {
  const named = readFields(ctx, clientField, ["query", "body"]);
  const found = named.ok ? await findClient(core, named.fields.clientID, caller) : named;
  if (!found.ok) {
    // The clientID may be in a body that could not be read.
    const refusal = (found.reason === "client_missing" && checkOptionalBody(ctx)) || found;
    // Some of a program's requests need no client, and it reads its own errors.
    if (found.reason !== "client_missing" || !isProgram(ctx)) {
      await recordRefusedRequest(core, requestMeta(core, ctx), {
        protocol: "redirect",
        clientID: named.ok ? named.fields.clientID : undefined,
        error: refusal.reason,
        description: refusal.message,
        parameter: "client_id",
      });
    }
    return refusal;
  }
  const { client } = found;
  const state = readFields(ctx, endsAtFoyer(client) ? returnField : stateField, ["query", "body"]);
  if (!state.ok) {
    await recordRefusedFlow(core, ctx, client, { error: state.reason, description: state.message });
    return { ...state, flow: { client } };
  }
  return { ok: true, flow: { client, ...state.fields } };
}

/** For the administrator's list of refused requests. Foyer's own flows are no app's mistake. */
export async function recordRefusedFlow(
  core: Core,
  ctx: Context,
  client: Client,
  why: Omit<RefusalToRecord, "protocol" | "clientID">,
): Promise<void> {
  if (!endsAtFoyer(client)) {
    const refused = { ...why, protocol: "redirect", clientID: client.clientID } as const;
    await recordRefusedRequest(core, requestMeta(core, ctx), refused);
  }
}

/** The attempt that this request makes in a flow. By default it comes from an app, or its form. */
export async function flowAttempt(
  core: Core,
  ctx: Context,
  flow: Flow,
  channel: SignInAttempt["channel"] = isProgram(ctx) ? "program" : "browser",
): Promise<AttemptAtClient> {
  const meta = await requestMetaWithBackend(core, ctx);
  const origin = ctx.get("Origin") || undefined;
  const asked = { answers: answersIn(ctx), wantsFresh: wantsNewSignIn(ctx) };
  return { ...flow, protocol: "entrecode", channel, origin, meta, ...asked };
}

/** With `prompt=login`, as in OpenID Connect, no session stands in for the sign-in. */
export function wantsNewSignIn(ctx: Context): boolean {
  return ctx.state.query.get("prompt") === "login";
}
