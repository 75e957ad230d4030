import type { IncomingMessage } from "node:http";
import type { KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { findBrowserAccount } from "../../core/features/devices/end-devices.ts";
import type { NewRecord, Presented } from "../../core/features/openid/issue.ts";
import type { LiveGrant } from "../../core/features/openid/openid.ts";
import type { Account } from "../../core/model/account.ts";
import type { RequestMeta } from "../../core/model/request-meta.ts";
import type { Session } from "../../core/model/session.ts";
import { amrOf } from "../../core/model/sign-in-method.ts";
import { findBrowserSession } from "../../core/services/tokens/browser-sessions.ts";
import { clientCredentials } from "../../http/authorization.ts";
import type { Context } from "../../http/context.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { toSeconds } from "../../platform/clock.ts";

// The library is a Koa app of its own. This leads from its context back to Foyer's.

/** What the token endpoint stores once the library has made its whole answer. */
export interface Issue {
  used?: Presented;
  records: NewRecord[];
}

interface Request {
  ctx: Context;
  /** After a read-ahead, it answers from that. */
  core: Core;
  issue: Issue;
  meta: RequestMeta;
  basicSecrets: string[] | undefined;
  grant?: LiveGrant;
  session(): Promise<Session | undefined>;
  browserAccount(): Promise<Account | undefined>;
}

const OUTER = Symbol("Foyer's side of the request");

type Inner = { req: IncomingMessage & { [OUTER]?: Request } };

export function beginRequest(core: Core, ctx: Context, req: Inner["req"]): void {
  const meta = requestMeta(core, ctx);
  let found: Promise<Session | undefined> | undefined;
  const session = (): Promise<Session | undefined> => {
    found ??= findBrowserSession(coreIn({ req }), meta);
    return found;
  };
  const browserAccount = (): Promise<Account | undefined> => findBrowserAccount(core, meta);
  const basicSecrets = takeBasicSecrets(ctx, req);
  req[OUTER] = { ctx, core, issue: { records: [] }, meta, basicSecrets, session, browserAccount };
}

/** The library refuses a secret that is not form-encoded ASCII, so it is shown a placeholder. */
function takeBasicSecrets(ctx: Context, req: IncomingMessage): string[] | undefined {
  const given = clientCredentials(ctx);
  if (!given?.secrets[0]) {
    return undefined;
  }
  req.headers.authorization = `Basic ${btoa(`${encodeURIComponent(given.clientID)}:-`)}`;
  return given.secrets;
}

function requestOf(inner: Inner | undefined): Request {
  const request = inner?.req[OUTER];
  if (!request) {
    throw new Error("The OpenID provider was called outside a request");
  }
  return request;
}

export function coreIn(inner: Inner | undefined): Core {
  return requestOf(inner).core;
}

export function setCoreIn(inner: Inner | undefined, core: Core): void {
  requestOf(inner).core = core;
}

export function issueIn(inner: Inner | undefined): Issue {
  return requestOf(inner).issue;
}

export function outerOf(inner: Inner): Context {
  return requestOf(inner).ctx;
}

export function requestMetaIn(inner: Inner | undefined): RequestMeta {
  return requestOf(inner).meta;
}

export function basicSecretsIn(inner: Inner | undefined): string[] | undefined {
  return requestOf(inner).basicSecrets;
}

export function noteLiveGrant(inner: Inner | undefined, grant: LiveGrant): void {
  requestOf(inner).grant = grant;
}

/** The grant that the library has looked up in this request, as Foyer knows it. */
export function liveGrantOf(inner: Inner | undefined): LiveGrant | undefined {
  return requestOf(inner).grant;
}

export function browserSessionOf(inner: Inner): Promise<Session | undefined> {
  return requestOf(inner).session();
}

/** At a logout: the account that this browser's apps are signed in to, even without a session. */
export async function leftBehindOf(inner: Inner): Promise<Account | undefined> {
  const isLogout = (inner as KoaContextWithOIDC).oidc.route.startsWith("end_session");
  return isLogout ? requestOf(inner).browserAccount() : undefined;
}

export interface Login {
  accountId: string;
  /** In seconds. */
  ts: number;
  amr: string[];
}

export function toLogin({ account, provedAt, methods }: Session): Login {
  return { accountId: account.uuid, ts: toSeconds(provedAt), amr: amrOf(methods) };
}
