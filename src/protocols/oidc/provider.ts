import Provider, { type KoaContextWithOIDC, type Session } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { markOnce } from "../../core/features/openid/records.ts";
import type { Context } from "../../http/context.ts";
import { reportFault, statusOfFault } from "../../http/faults.ts";
import { toSeconds } from "../../platform/clock.ts";
import { addSidToIdTokens } from "./back-channel-logout.ts";
import { applyClientRules } from "./clients.ts";
import { configuration } from "./configuration.ts";
import { explainInJson } from "./error-page.ts";
import { openFormState, sealFormState, withUnreadBody } from "./form-state.ts";
import { continueInteraction } from "./interaction.ts";
import { completeIssue } from "./issue.ts";
import { completeJsonAnswer } from "./json-answers.ts";
import { signOutAfterLogout } from "./logout.ts";
import { restylePages } from "./pages.ts";
import { INTERACTION_PATH, ROUTES } from "./paths.ts";
import { readAheadForBrowser } from "./read-ahead.ts";
import { listRefusals } from "./refused-requests.ts";
import { beginRequest, browserSessionOf, leftBehindOf, outerOf, toLogin } from "./request.ts";
import { resumeOnce } from "./resume.ts";
import { checkShownAccount } from "./shown-account.ts";
import { boundStoredLogout } from "./stored-request.ts";
import { keepErrorAtFoyer } from "./strangers.ts";

export type Serve = (ctx: Context) => Promise<void>;

interface Instance {
  provider: Provider;
  handle: ReturnType<Provider["callback"]>;
}

/** At these, the library neither signs nor verifies with Foyer's keys. */
const KEYLESS = [ROUTES.userinfo, ROUTES.introspection, ROUTES.revocation];
/** An authorization request verifies a hint, which a pushed request may have too. */
const MAY_HOLD_HINT = ["id_token_hint", "request_uri"];

function needsKeys({ path, state: { query } }: Context): boolean {
  return path === ROUTES.authorization
    ? MAY_HOLD_HINT.some((name) => query.has(name))
    : !KEYLESS.includes(path);
}

export function serveOpenId(core: Core): Serve {
  let current: { kids: string; instance: Promise<Instance> } | undefined;

  async function createInstance(): Promise<Instance> {
    try {
      const provider = createProvider(core, await core.keyring.privateJwks());
      return { provider, handle: provider.callback() };
    } catch (error) {
      current = undefined;
      throw error;
    }
  }

  /** The library takes its keys once, so a rotation makes a new instance. */
  async function withPublishedKeys(): Promise<Instance> {
    const kids = (await core.keyring.publishedKids()).join();
    if (current?.kids !== kids) {
      current = { kids, instance: createInstance() };
    }
    return current.instance;
  }

  return async (ctx) => {
    const { provider, handle } = await (current && !needsKeys(ctx)
      ? current.instance
      : withPublishedKeys());
    if (ctx.path.startsWith(`${INTERACTION_PATH}/`)) {
      return continueInteraction(core, provider, ctx);
    }
    const request = Object.assign(withUnreadBody(ctx), { url: ctx.path + ctx.search });
    beginRequest(core, ctx, request);
    await resumeOnce(core, ctx, () => {
      ctx.respond = false;
      return handle(request, ctx.res);
    });
  };
}

function createProvider(core: Core, keys: object[]): Provider {
  const { url } = core.settings;
  const provider = new Provider(url.base, configuration(core, keys));

  // Every address is made from FOYER_URL, never from a request's headers.
  Object.defineProperties(provider.request, {
    protocol: { value: url.isHttps ? "https" : "http" },
    host: { value: new URL(url.origin).host },
  });
  provider.context.mountPath = url.path;

  applyClientRules(core, provider);
  // The library looks for a proof's `jti` and then stores it, so it cannot see two uses at once.
  Object.assign(provider.ReplayDetection, {
    unique: (issuer: string, jti: string, exp: number): Promise<boolean> => {
      const key = { kind: "ReplayDetection", id: JSON.stringify([issuer, jti]) };
      return markOnce(core, key, exp - toSeconds(Date.now()));
    },
  });
  followBrowserSession(core, provider);
  addSidToIdTokens(provider);

  provider.on("authorization.error", keepErrorAtFoyer);
  provider.on("server_error", (ctx, error) => {
    const status = statusOfFault(reportFault(outerOf(ctx), error));
    ctx.status = ctx.status === 500 ? status : ctx.status;
  });
  // What escapes the library's own handler, which Koa would print.
  provider.onerror = (error) => core.log.error({ err: error }, "Could not answer a request");
  provider.use(async (context, next) => {
    const inner = context as KoaContextWithOIDC;
    await next();
    await completeIssue(inner);
    await signOutAfterLogout(core, inner);
    explainInJson(inner);
    await restylePages(inner);
    completeJsonAnswer(inner);
    await sealFormState(core, inner);
    handBack(inner);
  });
  listRefusals(core, provider);
  return provider;
}

/** Foyer sends the answer, so that what stands before its own pages holds for these too. */
function handBack(inner: KoaContextWithOIDC): void {
  const { status, body } = inner;
  const ctx = outerOf(inner);
  inner.respond = false;
  ctx.respond = true;
  ctx.status = status;
  if (body !== undefined && body !== null) {
    ctx.body = body;
  }
}

/**
 * Who is signed in is for Foyer's session alone to say. The library's own is filled from that at
 * every request, and from the form that is sent.
 */
function followBrowserSession(core: Core, { Session }: Provider): void {
  const getOwn = Session.get.bind(Session);
  Session.get = async (ctx) => {
    if ((ctx as KoaContextWithOIDC).oidc.route === "end_session") {
      boundStoredLogout(ctx as KoaContextWithOIDC);
    }
    const own =
      (ctx as KoaContextWithOIDC).oidc.route === "authorization"
        ? await beginAuthorization(ctx as KoaContextWithOIDC)
        : await getOwn(ctx);
    const session = await browserSessionOf(ctx);
    const login = session && toLogin(session);
    // The device pages come back with a new form after an error, which the library then stores.
    if (/^(?:code_verification|device_resume)$/.test((ctx as KoaContextWithOIDC).oidc.route)) {
      Object.assign(own, { touched: true });
    }
    // One `uid` for all, or two tabs that begin at once would each end the other's request.
    Object.assign(own, {
      uid: "foyer",
      accountId: login?.accountId ?? (await leftBehindOf(ctx))?.uuid,
      loginTs: login?.ts,
      amr: login?.amr,
      authorizations: undefined,
      state: (await openFormState(core, outerOf(ctx))) ?? own.state,
    });
    if ((ctx as KoaContextWithOIDC).oidc.route === "end_session_confirm") {
      checkShownAccount(own);
    }
    return own;
  };
}

/** It shows no form, so the library has nothing to keep. A destroyed session is one that it never saves. */
async function beginAuthorization(ctx: KoaContextWithOIDC): Promise<Session> {
  await readAheadForBrowser(ctx);
  const session = Object.assign(new ctx.oidc.provider.Session(), { destroyed: true });
  ctx.oidc.entity("Session", session);
  return session;
}
