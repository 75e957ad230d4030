import { IncomingMessage } from "node:http";
import type { KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import type { Context } from "../../http/context.ts";
import { text } from "../../http/input/fields.ts";
import { csrfToken, isBrowsersToken, isFromOwnSite } from "../../web/csrf.ts";
import { isReadByLibrary } from "./paths.ts";
import { outerOf } from "./request.ts";

// The library keeps the state of one form for a browser, and that for an hour. Sealed into each
// form's `xsrf` field instead, it serves any number of tabs for as long as they stay open.

type State = Record<string, unknown>;

/** After the library has made a page. */
export async function sealFormState(core: Core, inner: KoaContextWithOIDC): Promise<void> {
  const { secret, ...state }: State = inner.oidc?.session?.state ?? {};
  if (typeof secret === "string" && typeof inner.body === "string" && inner.body.includes(secret)) {
    const json = JSON.stringify({ browser: csrfToken(outerOf(inner)), state });
    const sealed = Buffer.from(await core.vault.seal("form-state", json)).toString("hex");
    inner.body = inner.body.replaceAll(secret, sealed);
  }
}

/** The state of the form that is being sent, if it was served to this browser. */
export async function openFormState(core: Core, ctx: Context): Promise<State | undefined> {
  const secret = text.safeParse(ctx.state.body.fields.get("xsrf")).data;
  const json =
    secret && (await core.vault.open("form-state", Buffer.from(secret, "hex").toString()));
  const form = json ? JSON.parse(json) : undefined;
  const isOwn = isFromOwnSite(ctx) && isBrowsersToken(ctx, form?.browser);
  return isOwn ? { ...form.state, secret } : undefined;
}

/** The request for the library, which reads a body itself even where Foyer has done so. */
export function withUnreadBody({ req, path, state: { body } }: Context): IncomingMessage {
  if (req.method !== "POST" || isReadByLibrary(path)) {
    return req;
  }
  const fields = [...body.fields].filter(
    (field): field is [string, string] => typeof field[1] === "string",
  );
  const bytes = Buffer.from(new URLSearchParams(body.format === "form" ? fields : []).toString());
  const headers = { ...req.headers, "content-length": String(bytes.length) };
  const copy = Object.assign(new IncomingMessage(req.socket), {
    method: "POST",
    headers,
    complete: true,
  });
  copy.push(bytes);
  copy.push(null);
  return copy;
}
