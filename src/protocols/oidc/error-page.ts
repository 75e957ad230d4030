import type { ErrorOut } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { findAnyParty } from "../../core/services/clients/find-client.ts";
import { pathAt } from "../../http/addresses.ts";
import { type ErrorPage, showErrorPage } from "../../http/error-page.ts";
import { text } from "../../http/input/fields.ts";
import { SIGN_OUT_PATH } from "../../http/session-cookie.ts";
import { whyNoOpenId } from "./faults.ts";
import { clientOf, type Inner, show } from "./pages.ts";
import { outerOf } from "./request.ts";
import { AccountSwitched } from "./shown-account.ts";
import { BadDocument } from "./strangers.ts";

export async function renderError(
  core: Core,
  inner: Inner,
  out: ErrorOut,
  thrown: Error,
): Promise<void> {
  const page = {
    status: inner.status,
    detail: `${out.error}: ${explain(inner, out)}`,
    client: clientOf(inner),
  };
  const more = await wordingOf(core, inner, out, thrown);
  return show(inner, (ctx) => showErrorPage(ctx, { ...page, ...more }));
}

async function wordingOf(
  core: Core,
  inner: Inner,
  { error }: ErrorOut,
  thrown: Error,
): Promise<Omit<ErrorPage, "status">> {
  // Whatever is wrong with the app's request, the person can still sign out.
  const signOut = {
    label: "ask.signOut.submit",
    href: pathAt(outerOf(inner), SIGN_OUT_PATH),
  } as const;
  const action = inner.oidc?.route.startsWith("end_session") ? signOut : undefined;
  if (thrown instanceof AccountSwitched) {
    return { name: "switched", detail: undefined, action: signOut };
  }
  if (error === "invalid_client") {
    const id = text.safeParse(inner.oidc.params?.client_id).data ?? "";
    const client = thrown instanceof BadDocument ? undefined : await findAnyParty(core, id);
    return client
      ? { name: "noPages", client, detail: whyNoOpenId(client), action }
      : { name: "unknownClient", action };
  }
  if (inner.status === 429) {
    return { name: "tooMany" };
  }
  const name = inner.status === 404 ? "notFound" : "badRequest";
  return { name: error === "server_error" ? "fault" : name, action };
}

/** The same error, where it is not shown as a page. */
export function explainInJson(inner: Inner): void {
  const out = inner.body as Partial<ErrorOut> | undefined;
  if (inner.status >= 400 && out?.error_description) {
    // RFC 6749, 5.2, allows only these characters.
    out.error_description = explain(inner, out).replace(/[^ !#-[\]-~]/g, "?");
  }
}

/** The library does not say which URI it has refused, nor that a proof is missing. */
function explain(inner: Inner, out: Partial<ErrorOut>): string {
  const { error, error_description: description = "" } = out;
  const lacksProof = inner.oidc?.client?.dpopBoundAccessTokens && !inner.get("dpop");
  if (error === "invalid_grant" && lacksProof) {
    return `${description}. This client has to send a proof in the DPoP header`;
  }
  const name = /^(?:post_logout_)?redirect_uri\b/.exec(description)?.[0];
  const received = name && inner.oidc?.params?.[name];
  return typeof received === "string"
    ? `${description}. Received '${received.slice(0, 500)}', which has to be among the client's ${KEYS[name ?? ""]}`
    : description;
}

const KEYS: Record<string, string> = {
  redirect_uri: "redirectURIs",
  post_logout_redirect_uri: "postLogoutRedirectURIs",
};
