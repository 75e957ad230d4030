import { decodeJwt } from "jose";
import { errors, type Grant, interactionPolicy, type KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { grantAttempt, openGrant } from "../../core/flows/sign-in/grants.ts";
import { foyerClientOf, SCOPES } from "./metadata.ts";
import { browserSessionOf, requestMetaIn } from "./request.ts";

const { Check, Prompt } = interactionPolicy;

/** The prompt for a browser whose session the client does not take as it is. */
export const CLIENT_ACCESS_PROMPT = "admission";

/** What an app can ask for with `prompt`, and only a new sign-in answers. */
export const SIGN_IN_PROMPTS = ["create", "select_account", "login"];

interface SignInPolicy {
  policy: interactionPolicy.Prompt[];
  loadExistingGrant(ctx: KoaContextWithOIDC): Promise<Grant | undefined>;
}

/** Without a known scope, the library would refuse only after the sign-in, with a grant opened. */
export function settleScope({ oidc }: KoaContextWithOIDC, scope = "openid"): void {
  if (!scope.split(" ").some((name) => SCOPES.includes(name))) {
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
  // An app may ask for consent, and has it without a page.
  const consent = new Prompt({ name: "consent", requestable: true });
  consent.checks.clear();
  const clientAccess = new Prompt(
    { name: CLIENT_ACCESS_PROMPT },
    new Check(
      "not_admitted",
      "the session is not enough for this client",
      (ctx) => !ctx.oidc.entities.Grant?.jti,
    ),
  );

  const policy = [...signIn, clientAccess, consent];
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
    loadExistingGrant: async (ctx) => ((await mustSignIn(ctx)) ? undefined : grant(core, ctx)),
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
      "a native client without a secret needs the End-User's own sign-in",
      "interaction_required",
      ({ oidc: { client, route } }) =>
        settings.isStrict &&
        route === "authorization" &&
        client?.applicationType === "native" &&
        client.clientAuthMethod === "none",
    ),
  ];
}

/** A new one for each request, so that a reused code ends only what it issued. */
async function grant(core: Core, ctx: KoaContextWithOIDC): Promise<Grant | undefined> {
  const { client, provider, entities } = ctx.oidc;
  const session = await browserSessionOf(ctx);
  if (!client || !session || session.account.uuid !== ctx.oidc.session?.accountId) {
    return undefined;
  }
  // The library checks the hint and its signature when a request begins, but not when it resumes.
  const hint = ctx.oidc.params?.id_token_hint;
  if (typeof hint === "string" && decodeJwt(hint).sub !== session.account.uuid) {
    throw new errors.LoginRequired("id_token_hint names another account than the one signed in");
  }
  const device = entities.DeviceCode;
  const meta = { ...requestMetaIn(ctx), ...device?.deviceInfo };
  const attempt = {
    ...grantAttempt("openid", foyerClientOf(client), meta),
    isForOtherDevice: device !== undefined,
  };
  const granted = await openGrant(core, attempt, session.tokenId);
  return granted.ok ? provider.Grant.find(granted.token.id) : undefined;
}
