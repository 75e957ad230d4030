import type Provider from "oidc-provider";
import type { errors, KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import type { Parameter } from "../../core/model/refused-request.ts";
import { findAnyParty } from "../../core/services/clients/find-client.ts";
import { recordRefusedRequest } from "../../core/services/clients/record-refused-request.ts";
import { unknownOrNoOpenId } from "./faults.ts";
import { requestMetaIn } from "./request.ts";

/** Not where a request is resumed, which the Back button leads to as well. */
const ROUTES = ["authorization", "pushed_authorization_request", "device_authorization"];

/** These tell of the person or of Foyer, and not of a mistake in the app's request. */
const NO_MISTAKE = /_required$|^(?:access_denied|temporarily_unavailable)$/;

/** By the library's error and its description. The first that matches counts. */
const PARAMETERS: [RegExp, Parameter][] = [
  [/^invalid_scope /, "scope"],
  [/^invalid_target /, "resource"],
  [/redirect_uri/, "redirect_uri"],
  [/PKCE|code_challenge_method/, "code_challenge_method"],
  [/response_type/, "response_type"],
  [/^invalid_client |client_id/, "client_id"],
];

/** Lists the requests that the library refuses at the beginning of a sign-in. */
export function listRefusals(core: Core, provider: Provider): void {
  const thrown = new WeakMap<object, errors.OIDCProviderError>();
  // Of two errors, the later is the one that the app is told.
  const note = (ctx: object, error: errors.OIDCProviderError): unknown => thrown.set(ctx, error);
  provider.on("authorization.error", note);
  provider.on("pushed_authorization_request.error", note);
  provider.on("device_authorization.error", note);
  provider.use(async (context, next) => {
    await next();
    const ctx = context as KoaContextWithOIDC;
    const error = thrown.get(ctx);
    if (error && ROUTES.includes(ctx.oidc.route) && !NO_MISTAKE.test(error.error)) {
      await record(core, ctx, error);
    }
  });
}

async function record(
  core: Core,
  ctx: KoaContextWithOIDC,
  { error, error_description: description = error }: errors.OIDCProviderError,
): Promise<void> {
  const { body, params, client } = ctx.oidc;
  // As it was sent, and from a pushed request where that has replaced it.
  const sent = (name: string): string | undefined =>
    [(body ?? ctx.query)[name] ?? params?.[name] ?? []].flat().join(" ") || undefined;
  const clientID = client?.clientId ?? sent("client_id");
  const parameter = PARAMETERS.find(([pattern]) => pattern.test(`${error} ${description}`))?.[1];
  const isUnknown = error === "invalid_client" && description === "client is invalid";
  await recordRefusedRequest(core, requestMetaIn(ctx), {
    protocol: "openid",
    clientID,
    error,
    description: isUnknown
      ? unknownOrNoOpenId(await findAnyParty(core, clientID ?? ""))
      : description,
    parameter,
    received: parameter && sent(parameter),
  });
}
