import type { Interaction } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { giveConsent, readConsentRequest } from "../../core/features/openid/consents.ts";
import { labelOf } from "../../core/model/account.ts";
import { hostsOf } from "../../core/model/client-hosts.ts";
import type { Session } from "../../core/model/session.ts";
import type { AttemptAtClient } from "../../core/model/sign-in-attempt.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { renderPage } from "../../http/render.ts";
import { offerSignOut } from "../../http/session-cookie.ts";
import { hashSecret } from "../../platform/secrets.ts";
import type { MessageKey } from "../../ui/messages.ts";
import { csrfToken, hasValidCsrfToken } from "../../web/csrf.ts";
import { newFormId } from "../../web/form-identity.ts";

interface Asking {
  attempt: AttemptAtClient;
  /** One that the client admits. */
  session: Session;
  interaction: Interaction;
  /** Where to sign in to another account. */
  signIn: string;
}

/** Shows the consent page, or takes its form. `asked` if it has answered the request itself. */
export async function askForConsent(
  core: Core,
  ctx: Context,
  request: Asking,
): Promise<"allowed" | "denied" | "asked" | "nothing to allow"> {
  const { attempt, session, interaction } = request;
  const { client } = attempt;
  if (!client.thirdParty) {
    return "allowed";
  }
  const asked = await readConsentRequest(core, attempt, session);
  if (!asked) {
    return "nothing to allow";
  }
  const isDemanded = String(interaction.params.prompt).split(" ").includes("consent");
  const isSent = ctx.method === "POST";
  if (asked.isGiven && !isDemanded && !isSent) {
    return "allowed";
  }

  const { access, scopes, apis } = asked;
  // Another tab may have changed the account, and an administrator its permissions.
  const stamp = hashSecret(JSON.stringify([session.account.uuid, access]));
  const problem = isSent ? problemOf(ctx, stamp) : undefined;
  if (isSent && !problem) {
    if (ctx.state.body.fields.get("decision") !== "allow") {
      return "denied";
    }
    if ((await giveConsent(core, { ...session, meta: attempt.meta }, client, access)).ok) {
      return "allowed";
    }
    ctx.redirect(pathAt(ctx, ctx.path));
    return "asked";
  }

  ctx.status = problem ? 409 : 200;
  ctx.state.accountLanguage ??= session.account.language;
  offerSignOut(ctx);
  await renderPage(ctx, "openid/consent", {
    app: client,
    hosts: hostsOf(client),
    account: labelOf(session.account),
    scopes,
    apis,
    address: pathAt(ctx, ctx.path + ctx.search),
    signIn: request.signIn,
    csrf: csrfToken(ctx),
    formId: newFormId(core),
    stamp,
    errors: problem ? { form: { key: problem } } : {},
  });
  return "asked";
}

function problemOf(ctx: Context, stamp: string): MessageKey | undefined {
  const { fields } = ctx.state.body;
  if (!hasValidCsrfToken(ctx)) {
    return "refusal.formExpired";
  }
  const isOutdated = fields.get("decision") === "allow" && fields.get("foyer_stamp") !== stamp;
  return isOutdated ? "consent.changed" : undefined;
}
