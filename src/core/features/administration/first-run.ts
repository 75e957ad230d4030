import type { Core } from "../../core.ts";
import type { Caller } from "../../model/actor.ts";
import type { Client } from "../../model/client.ts";
import { hasSignInPages } from "../../model/client-kinds.ts";
import type { Forbidden } from "../../model/refusals.ts";
import { hasSecondFactor } from "../../model/sign-in-method.ts";
import type { Success } from "../../outcome.ts";
import { countAccounts } from "../../services/accounts/list-store.ts";
import { DEMO_CLIENT } from "../../services/clients/clients-file.ts";
import { allClients } from "../../services/clients/find-client.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import { hasInvite, hasSignInAt } from "./first-run-store.ts";

/** They come with Foyer, so they are nobody's first app. */
const PACKAGED_CLIENTS = [DEMO_CLIENT, "rest"];

const MAX_APPS_ASKED_ABOUT = 500;

export interface FirstRun {
  /** Whether each is done, in the order of doing. None is stored: each is read from how things are. */
  steps: Record<"app" | "signIn" | "mail" | "factor" | "people", boolean>;
  /** One to try a sign-in at. */
  app: Client | undefined;
}

export async function readFirstRun(
  core: Core,
  caller: Caller,
): Promise<Success<FirstRun> | Forbidden> {
  const forbidden = await requireAdmin(core, caller);
  if (forbidden) {
    return forbidden;
  }
  const { db, settings } = core;
  const own = (await allClients(core)).filter(
    ({ clientID }) => !PACKAGED_CLIENTS.includes(clientID),
  );
  const apps = own.filter(hasSignInPages).slice(0, MAX_APPS_ASKED_ABOUT);
  const ids = apps.map(({ clientID }) => clientID);
  const steps = {
    app: own.length > 0,
    // With only machines and APIs, there is nothing to try.
    signIn: apps.length > 0 ? await hasSignInAt(core.reader, ids) : own.length > 0,
    mail: settings.mail.smtp !== undefined,
    factor: caller.account.totpAddedAt !== null || hasSecondFactor(caller.methods),
    people: (await countAccounts(db)) > 1 || (await hasInvite(db)),
  };
  return { ok: true, steps, app: apps[0] };
}
