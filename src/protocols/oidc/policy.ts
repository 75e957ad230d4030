import { decodeJwt } from "jose";
import { errors, type Grant, interactionPolicy, type KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { describeNewGrant } from "../../core/features/openid/openid.ts";
import { grantAttempt, openGrant } from "../../core/flows/sign-in/grants.ts";
import { type Client, OPENID_SCOPES } from "../../core/model/client.ts";
import { isAmongRedirectUris, isNativeUri } from "../../core/model/redirect-uri.ts";
import type { RequestMeta } from "../../core/model/request-meta.ts";
import type { AttemptAtClient } from "../../core/model/sign-in-attempt.ts";
import { foyerClientOf } from "./metadata.ts";
import { browserSessionOf, coreIn, noteLiveGrant, requestMetaIn } from "./request.ts";
import { requestedApis } from "./resources.ts";

const { Check, Prompt } = interactionPolicy;

/** The prompt for a browser whose session the client does not take as it is. */
const CLIENT_ACCESS_PROMPT = "admission";

/** What an app can ask for with `prompt`, and only a new sign-in answers. */
export const SIGN_IN_PROMPTS = ["create", "select_account", "login"];

interface SignInPolicy {
  policy: interactionPolicy.Prompt[];
  loadExistingGrant(ctx: KoaContextWithOIDC): Promise<Grant | undefined>;
}

/** Without a known scope, the library would refuse only after the sign-in, with a grant opened. */
export function settleScope({ oidc }: KoaContextWithOIDC, scope = "openid"): void {
  const ofApis = Object.values(oidc.resourceServers ?? {}).flatMap((api) => api.scope.split(" "));
  if (!scope.split(" ").some((name) => name && [...OPENID_SCOPES, ...ofApis].includes(name))) {
    throw new errors.InvalidScope("none of the requested scopes is supported", scope);
  }
  Object.assign(oidc.params ?? {}, { scope });
}

/** When an authorization request needs a page. If it needs none, it gets its grant at once. */
export function signInPolicy(core: Core): SignInPolicy {
  const signIn = SIGN_IN_PROMPTS.map(
    (name) => interactionPolicy.base().get(name) ?? new Prompt({ name, requestable: true }),
  );
  signIn.at(-1)?.checks.push(...furtherLoginChecks(core));
  const lackConsent = new WeakSet<KoaContextWithOIDC>();
  // A first party may ask for consent, and has it without a page.
  const consent = new Prompt({ name: "consent", requestable: true });
  consent.checks.clear();
  consent.checks.push(
    new Check(
      "no_consent",
      "the End-User has not consented to the requested access",
      "consent_required",
      (ctx) => lackConsent.has(ctx),
    ),
  );
  const clientAccess = new Prompt(
    { name: CLIENT_ACCESS_PROMPT },
    new Check(
      "not_admitted",
      "the session does not meet this client's sign-in requirements",
      (ctx) => !ctx.oidc.entities.Grant?.jti,
    ),
  );

  const policy = [...signIn, consent, clientAccess];
  for (const prompt of policy) {
    // A later session is a new sign-in, whatever the clocks of two nodes say.
    prompt.details = async (ctx) => ({ sessionId: (await browserSessionOf(ctx))?.tokenId });
  }

  async function mustSignIn(ctx: KoaContextWithOIDC): Promise<boolean> {
    const checks = signIn.flatMap((prompt) => [...prompt.checks]);
    return (await Promise.all(checks.map(({ check }) => check(ctx)))).includes(true);
  }

  return {
    policy,
    async loadExistingGrant(ctx): Promise<Grant | undefined> {
      const granted = (await mustSignIn(ctx)) ? undefined : await grant(coreIn(ctx), ctx);
      if (granted !== "consent needed") {
        return granted;
      }
      lackConsent.add(ctx);
      return undefined;
    },
  };
}

function furtherLoginChecks({ settings }: Core): interactionPolicy.Check[] {
  return [
    new Check(
      "silent_sign_in",
      "the time of the End-User's last authentication is not known",
      "login_required",
      async (ctx) =>
        ctx.oidc.params?.max_age !== undefined && (await browserSessionOf(ctx))?.isSilent === true,
    ),
    // RFC 8252, 8.6: any program on the user's machine can pose as such a client.
    new Check(
      "native_client",
      "a native client without a secret requires an interactive sign-in",
      "interaction_required",
      ({ oidc: { client, route, params } }) =>
        settings.isStrict &&
        route === "authorization" &&
        client?.clientAuthMethod === "none" &&
        returnsToNativeApp(foyerClientOf(client), String(params?.redirect_uri)),
    ),
  ];
}

/** A web app's own address for development does not count, as long as the port is its own. */
function returnsToNativeApp({ redirectURIs }: Client, uri: string): boolean {
  const isOwnSite =
    redirectURIs.includes(uri) &&
    redirectURIs.some((one) => /^(?:https:|http:\/\/(?!127\.0\.0\.1|\[::1\]))/.test(one));
  return isNativeUri(uri) && !(isOwnSite && uri.startsWith("http:"));
}

/** What an authorization request asks of the browser's session. */
export async function attemptOf(
  core: Core,
  client: Client,
  meta: RequestMeta,
  params: Record<string, unknown> | undefined,
): Promise<AttemptAtClient> {
  return {
    ...grantAttempt("openid", client, meta),
    apis: await requestedApis(core, params),
    scopes: String(params?.scope).split(" "),
  };
}

/** A new one for each request, so that a reused code ends only what it issued. */
async function grant(
  core: Core,
  ctx: KoaContextWithOIDC,
): Promise<Grant | "consent needed" | undefined> {
  const { client, provider, entities } = ctx.oidc;
  const session = await browserSessionOf(ctx);
  if (!client || !session || session.account.uuid !== ctx.oidc.session?.accountId) {
    return undefined;
  }
  // The library checks the hint and its signature when a request begins, but not when it resumes.
  const hint = ctx.oidc.params?.id_token_hint;
  if (typeof hint === "string" && decodeJwt(hint).sub !== session.account.uuid) {
    throw new errors.LoginRequired(
      "id_token_hint names a different account from the one that is signed in",
    );
  }
  const own = foyerClientOf(client);
  if (!stillReturnsTo(own, ctx.oidc.params)) {
    throw new errors.InvalidRedirectUri();
  }
  if (own.thirdParty && ctx.oidc.promptPending("consent")) {
    return "consent needed";
  }
  const device = entities.DeviceCode;
  const meta = { ...requestMetaIn(ctx), ...device?.deviceInfo };
  const attempt = {
    ...(await attemptOf(core, own, meta, ctx.oidc.params)),
    isForOtherDevice: device !== undefined,
  };
  const granted = await openGrant(core, attempt, session.tokenId);
  if (granted.ok) {
    const described = await describeNewGrant(core, own, granted, session);
    if (described) {
      noteLiveGrant(ctx, described);
    }
    return provider.Grant.find(granted.token.id);
  }
  // Whatever stands in its way, it is told the same, or it could probe for permissions and groups.
  if (own.thirdParty) {
    return "consent needed";
  }
  if (granted.reason === "nothing_to_grant") {
    throw new errors.AccessDenied(granted.message);
  }
  return undefined;
}

/** The library checks the redirect URI only when a request begins, and a client may change after that. */
export function stillReturnsTo(
  client: Client,
  params: Record<string, unknown> | undefined,
): boolean {
  const uri = params?.redirect_uri;
  return typeof uri !== "string" || isAmongRedirectUris(client.redirectURIs, uri);
}
