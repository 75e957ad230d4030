import { isDeepStrictEqual } from "node:util";
import type { Queries } from "../../../../platform/database/database.ts";
import type { ProviderSettings } from "../../../../platform/settings/provider-settings.ts";
import type { Settings } from "../../../../platform/settings/settings.ts";
import type { Core } from "../../../core.ts";
import type { Account } from "../../../model/account.ts";
import { type Actor, signInOf } from "../../../model/actor.ts";
import { availableStrategies } from "../../../model/strategies.ts";
import { hasAuthenticator } from "../../../services/accounts/authenticators.ts";
import { findAdministrators } from "../../../services/permissions/administrators.ts";
import { countAccountsThat, hasAnyMethodOf, hasUnverifiedAddress } from "../lock-out-store.ts";
import { accountsLose, lockOutsBySettings } from "../lock-outs.ts";
import type { Plan } from "./plan-edit.ts";
import { refuseSettings, type SettingsRefusal } from "./refusals.ts";

/** A sentence for each kind of account that gets in now, and would not afterwards. */
export async function describeLockOuts(core: Core, plan: Plan): Promise<string[]> {
  const after = withSureProviders(plan);
  const [had, left] = [availableStrategies(plan.before), availableStrategies(after)];
  const losesMethod = had.some((method) => !left.includes(method));
  const demandsVerification =
    after.emailVerification === "required" && plan.before.emailVerification !== "required";

  const stranded = losesMethod
    ? await countAccountsThat(core.reader, [hasAnyMethodOf(had)], hasAnyMethodOf(left))
    : 0;
  const atClients = losesMethod
    ? await lockOutsBySettings({ ...core, settings: plan.before }, after)
    : [];
  const waiting = demandsVerification
    ? await countAccountsThat(core.reader, [hasUnverifiedAddress])
    : 0;
  return [
    ...describeLoss(stranded, "its only sign-in method", "their only sign-in method"),
    ...atClients.map(({ sentence }) => sentence),
    ...describeLoss(
      waiting,
      "access until its email address is verified",
      "access until their email addresses are verified",
    ),
  ];
}

function describeLoss(count: number, ofOne: string, ofMany: string): string[] {
  return count > 0 ? [`${accountsLose(count)} ${count === 1 ? ofOne : ofMany}`] : [];
}

/** A person has to be able to sign in afterwards. For a backend or a command, some administrator has. */
export async function keepAdministratorIn(
  core: Core,
  db: Queries,
  actor: Actor,
  plan: Plan,
): Promise<SettingsRefusal<"locks_administrator_out"> | undefined> {
  const after = withSureProviders(plan);
  const left = await whoCanSignIn({ ...core, settings: after }, db, actor);
  const [lost] =
    left.length > 0 ? [] : await whoCanSignIn({ ...core, settings: plan.before }, db, actor);
  if (!lost) {
    return undefined;
  }
  const [whom, their] = signInOf(actor)
    ? ["you", "your"]
    : ["every administrator", "an administrator’s"];
  const cause = waitsForMail(after, lost)
    ? `This could lock ${whom} out, as ${their} email address is not verified. Verify it first`
    : `This would lock ${whom} out, as it removes the only sign-in method. Add a password or a passkey to ${their} account first`;
  return refuseSettings("locks_administrator_out", { cause });
}

/** The address to try a new mail server with, if nothing but a mailed code would let them in. */
export async function findDependentMailbox(
  core: Core,
  actor: Actor,
  plan: Plan,
): Promise<string | undefined> {
  const after = withSureProviders(plan);
  if (
    !after.mail.smtp ||
    !after.allowsEmailCode ||
    isDeepStrictEqual(plan.before.mail, after.mail)
  ) {
    return undefined;
  }
  const withoutCodes = { ...core, settings: { ...after, allowsEmailCode: false } };
  const hasOtherWay = (await whoCanSignIn(withoutCodes, core.db, actor)).length > 0;
  const [dependent] = hasOtherWay
    ? []
    : await whoCanSignIn({ ...core, settings: after }, core.db, actor);
  return dependent?.email ?? undefined;
}

async function whoCanSignIn(core: Core, db: Queries, actor: Actor): Promise<Account[]> {
  const own = signInOf(actor)?.account;
  const able: Account[] = [];
  for (const account of await findAdministrators(db)) {
    const counts = (!own || own.id === account.id) && !waitsForMail(core.settings, account);
    if (counts && (await hasAuthenticator(core, db, account))) {
      able.push(account);
    }
  }
  return able;
}

/** They would depend on a mail that nobody has seen arrive. */
function waitsForMail({ emailVerification }: Settings, { state, email }: Account): boolean {
  return emailVerification === "required" && state === "inactive" && email !== null;
}

/** Under another issuer, tenant or client ID, people may be unknown. A new secret changes nobody. */
function withSureProviders({ before, after }: Plan): Settings {
  const identityOf = (provider: ProviderSettings): string =>
    `${provider.clientID} ${"issuer" in provider ? provider.issuer : ""}`;
  const sure = [...after.providers].filter(([id, provider]) => {
    const earlier = before.providers.get(id);
    return !earlier || identityOf(earlier) === identityOf(provider);
  });
  return { ...after, providers: new Map(sure) };
}
