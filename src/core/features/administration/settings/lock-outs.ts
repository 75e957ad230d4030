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
import { countAccountsThat, hasAnyMethodOf } from "../lock-out-store.ts";
import type { Plan } from "./plan-edit.ts";
import { refuseSettings, type SettingsRefusal } from "./refusals.ts";

/** How many accounts can sign in now, and could not afterwards. */
export async function countLockedOut(db: Queries, plan: Plan): Promise<number> {
  const [before, after] = [plan.before, withSureProviders(plan)].map(availableStrategies) as [
    string[],
    string[],
  ];
  return before.every((method) => after.includes(method))
    ? 0
    : countAccountsThat(db, [hasAnyMethodOf(before)], hasAnyMethodOf(after));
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
  const cause = awaitsVerification(after, lost)
    ? `This could lock ${whom} out, as ${their} address is not verified. Verify it first`
    : `This would lock ${whom} out, as it takes away the only way to sign in. Add a password or a passkey to ${their} account first`;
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
    const counts = (!own || own.id === account.id) && !awaitsVerification(core.settings, account);
    if (counts && (await hasAuthenticator(core, db, account))) {
      able.push(account);
    }
  }
  return able;
}

/** They would depend on a mail that nobody has seen arrive. */
function awaitsVerification({ emailVerification }: Settings, { state, email }: Account): boolean {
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
