import type Provider from "oidc-provider";
import type { Interaction, InteractionResults } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { findOpenIdClient } from "../../core/features/openid/openid.ts";
import { admitSession, checkSessionFor } from "../../core/flows/sign-in/continue-as.ts";
import { labelOf } from "../../core/model/account.ts";
import { type Client, homeOf, unlessSelfRegistered } from "../../core/model/client.ts";
import { hostsOf } from "../../core/model/client-hosts.ts";
import type { Session } from "../../core/model/session.ts";
import type { AttemptAtClient } from "../../core/model/sign-in-attempt.ts";
import { freshFor } from "../../core/services/permissions/freshness.ts";
import { findBrowserSession } from "../../core/services/tokens/browser-sessions.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { readCookie } from "../../http/cookies.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { text } from "../../http/input/fields.ts";
import { languageAmong } from "../../http/language.ts";
import { toAccountPage } from "../../http/message-page.ts";
import { isNavigation } from "../../http/negotiation.ts";
import { withQuery } from "../../http/query-string.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { offerSignOut } from "../../http/session-cookie.ts";
import { showAccessDenied, signInVia } from "../../web/access-denied.ts";
import { answerOnce } from "../../web/dropped-answer.ts";
import { askForConsent } from "./consent.ts";
import { INTERACTION_PATH } from "./paths.ts";
import { attemptOf, SIGN_IN_PROMPTS, stillReturnsTo } from "./policy.ts";
import { toLogin } from "./request.ts";
import { endOf } from "./resume.ts";

/** Between an authorization request and the hosted pages: leads there, and from there back. */
export async function continueInteraction(
  core: Core,
  provider: Provider,
  ctx: Context,
): Promise<void> {
  const uid = ctx.path.slice(INTERACTION_PATH.length + 1);
  const interaction = await provider.Interaction.find(uid);
  const client =
    interaction && (await findOpenIdClient(core, String(interaction.params.client_id)));
  const isOpen = client && stillReturnsTo(client, interaction.params);
  if (!isOpen || readCookie(ctx, "foyer_interaction") !== uid) {
    return answerOnce(core, ctx, endOf(ctx, uid, "foyer_interaction"), () =>
      showLost(core, ctx, client),
    );
  }
  ctx.state.accountLanguage = languageAmong(ctx, interaction.params.ui_locales);
  if (ctx.state.query.has("deny")) {
    return deny(ctx, interaction, "this account may not use the app");
  }

  const { name, details } = interaction.prompt;
  const meta = requestMeta(core, ctx);
  const session = await findBrowserSession(core, meta);
  const isSameSession = session?.tokenId === details.sessionId;
  const mustBeNew =
    (SIGN_IN_PROMPTS.includes(name) && isSameSession) ||
    (session !== undefined && lacksProof(core, interaction, session));
  // The authorization request has logged it already if the client turned this session away.
  const check = mustBeNew || isSameSession ? checkSessionFor : admitSession;
  const attempt = await attemptOf(core, client, meta, interaction.params);
  const refusal = await check(core, attempt, session);
  const signIn = signInAddress(ctx, client, interaction);
  if (!session || mustBeNew || refusal?.reason === "sign_in_needed") {
    return ctx.redirect(signIn);
  }
  const retry = pathAt(ctx, ctx.path);
  const links = { client: shownAs(client), retry, signIn, back: `${retry}?deny` };
  if (refusal) {
    const refuser = await nameRefusingApi(core, attempt, session, refusal.reason);
    return showAccessDenied(ctx, refusal, { ...links, refuser });
  }
  const answer = await askForConsent(core, ctx, { attempt, session, interaction, signIn });
  if (answer === "nothing to allow") {
    const apiNames = attempt.apis?.map(({ name }) => name).join(", ");
    return showAccessDenied(ctx, { reason: "nothing_to_grant" }, { ...links, refuser: apiNames });
  }
  if (answer === "denied") {
    return deny(ctx, interaction, "the End-User did not consent");
  }
  if (answer === "allowed") {
    const prompts = [...SIGN_IN_PROMPTS, "consent"];
    const answered = Object.fromEntries(prompts.map((prompt) => [prompt, {}]));
    return finish(ctx, interaction, { ...answered, login: { ...toLogin(session) } });
  }
}

/** Undefined where the app itself turns the account away for that reason. */
async function nameRefusingApi(
  core: Core,
  attempt: AttemptAtClient,
  session: Session,
  reason: string,
): Promise<string | undefined> {
  for (const api of attempt.apis?.length ? [undefined, ...attempt.apis] : []) {
    const refusal = await checkSessionFor(core, { ...attempt, apis: api ? [api] : [] }, session);
    if (refusal?.reason === reason) {
      return api?.name;
    }
  }
  return undefined;
}

/** A stranger's name could be any, so a page without the consent page's warning calls it by its hosts. */
function shownAs(client: Client): Client {
  const hosts = client.selfRegistered && hostsOf(client).map(({ name }) => name);
  return hosts ? { ...client, name: hosts.join(", ") } : client;
}

function deny(ctx: Context, interaction: Interaction, why: string): Promise<void> {
  return finish(ctx, interaction, { error: "access_denied", error_description: why });
}

/** Whether the app cares when the person last proved who they are. */
function wantsProof({ params }: Interaction): boolean {
  return params.max_age !== undefined || String(params.prompt).split(" ").includes("login");
}

/** A new session is no new proof if it came from a token, or silently from a provider. */
function lacksProof(core: Core, interaction: Interaction, session: Session): boolean {
  const wasTooOld = interaction.prompt.name === "login";
  return wantsProof(interaction) && (wasTooOld ? freshFor(core, session) < 0 : !!session.isSilent);
}

function signInAddress(ctx: Context, client: Client, interaction: Interaction): string {
  const { params, prompt } = interaction;
  const hint = typeof params.login_hint === "string" ? params.login_hint : undefined;
  // The return address names the app, as the request may be gone by then.
  return signInVia(ctx, client, withQuery(ctx.path, { app: client.clientID }), {
    page: prompt.name === "create" ? "signup" : "login",
    prompt: wantsProof(interaction) ? "login" : undefined,
    email: hint && hint.length <= 254 ? hint.toWellFormed() : undefined,
    lang: languageAmong(ctx, params.ui_locales),
  });
}

async function finish(
  ctx: Context,
  interaction: Interaction,
  result: InteractionResults,
): Promise<void> {
  interaction.result = result;
  await interaction.persist();
  ctx.status = ctx.method === "POST" ? 303 : 302;
  ctx.redirect(interaction.returnTo);
}

/** The back button ends here, and so does a reset link in another browser. The app can start anew. */
async function showLost(core: Core, ctx: Context, known: Client | undefined): Promise<void> {
  const named = text.safeParse(ctx.state.query.get("app")).data;
  const found = known ?? (named ? await findOpenIdClient(core, named) : undefined);
  // Any link can name an app here, so this page must not vouch for a stranger's.
  const client = unlessSelfRegistered(found);
  const session = await findBrowserSession(core, requestMeta(core, ctx));
  if (session) {
    offerSignOut(ctx);
  }
  const home = client && homeOf(client);
  return showErrorPage(ctx, {
    // Back leads here, and to someone who is signed in that is no error.
    status: session && isNavigation(ctx) ? 200 : 400,
    name: session ? "requestOver" : "socialLost",
    values: { account: session ? labelOf(session.account) : "" },
    client,
    action: home ? { label: "action.continueToApp", href: home } : toAccountPage(ctx),
  });
}
