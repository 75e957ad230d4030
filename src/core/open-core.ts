import { EventEmitter } from "node:events";
import type { Clock } from "../platform/clock.ts";
import { foyerCommand } from "../platform/command-spelling.ts";
import { compactIfErased } from "../platform/database/erasure.ts";
import { type Opening, type OpenStorage, openStorage } from "../platform/database/open-storage.ts";
import { asReader, closeReader, openReader } from "../platform/database/reader.ts";
import { createKeyedQueue } from "../platform/keyed-queue.ts";
import type { Log } from "../platform/log.ts";
import { createPublicFetch } from "../platform/public-fetch.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { createWakeUp } from "../platform/wake-up.ts";
import type { Authenticator, Core, PasswordVerifier, SignInStep, Table } from "./core.ts";
import { setupKeysTable } from "./features/administration/setup-key-store.ts";
import { emailChangesTable } from "./features/email-change/store.ts";
import { formAnswersTable } from "./features/form-answers/store.ts";
import { changeSecret } from "./features/installation/change-secret.ts";
import { loadStartClients } from "./features/installation/peek-settings.ts";
import { servedUrlsTable, writeProbesTable } from "./features/installation/store.ts";
import { checkSecrets } from "./features/installation/upgrade.ts";
import { checkSchema } from "./features/installation/wrong-schema.ts";
import { openIdRecordsTable } from "./features/openid/store.ts";
import { recoveryAuthenticator } from "./features/recovery/authenticator.ts";
import { sealOlderRecoveryKeys } from "./features/recovery/store.ts";
import { createSignInBatcher } from "./flows/authorization/batch-writer.ts";
import { anonymousAuthenticator } from "./methods/anonymous/authenticator.ts";
import { emailCodeAuthenticator } from "./methods/email-code/authenticator.ts";
import { passkeyAuthenticator } from "./methods/passkeys/authenticator.ts";
import { passkeyOfferStep } from "./methods/passkeys/offer-step.ts";
import { passwordAuthenticator } from "./methods/password/authenticator.ts";
import { oldLoginVerifier } from "./methods/password/old-login.ts";
import { storedHashVerifier } from "./methods/password/verify-password.ts";
import { upstreamAuthenticator } from "./methods/upstream/authenticator.ts";
import { formerUsernamesTable } from "./services/accounts/former-username-store.ts";
import { searchTermsTable } from "./services/accounts/search-store.ts";
import { accountCountsTable, accountsTable } from "./services/accounts/store.ts";
import { findAttributes } from "./services/attributes/store.ts";
import { ATTRIBUTE_TABLES } from "./services/attributes/tables.ts";
import { auditEventsTable, dailyCountsTable } from "./services/audit/store.ts";
import { consentsTable } from "./services/clients/consent-store.ts";
import { refusedRequestsTable } from "./services/clients/refused-request-store.ts";
import { selfRegisteredClientsTable } from "./services/clients/self-registered-store.ts";
import { clientsTable } from "./services/clients/store.ts";
import { groupMembersTable, groupsTable } from "./services/groups/tables.ts";
import { createPasswordHasher } from "./services/hashing/hasher.ts";
import { invitesTable } from "./services/invites/store.ts";
import { openKeyring } from "./services/keys/keyring.ts";
import { ensureSigningKey } from "./services/keys/manage-keys.ts";
import { signingKeysTable } from "./services/keys/store.ts";
import { mailLogTable } from "./services/mail/log-store.ts";
import { localMailboxTable, mailQuotasTable } from "./services/mail/store.ts";
import { webhookEndpointsTable } from "./services/outbox/endpoint-store.ts";
import { outboxTable } from "./services/outbox/store.ts";
import { refreshSnapshot } from "./services/settings-snapshot.ts";
import { settingsTables } from "./services/settings-store.ts";
import { createRateLimits } from "./services/throttle/rate-limits.ts";
import { signInSourcesTable, unknownSourceFailuresTable } from "./services/throttle/store.ts";
import { knownBrowsersTable } from "./services/tokens/known-browser-store.ts";
import { signInAttemptsTable } from "./services/tokens/paused-attempt-store.ts";
import { tokensTable } from "./services/tokens/store.ts";
import { accountStateStep } from "./steps/account-state/step.ts";
import { attributesStep } from "./steps/attributes/step.ts";
import { clientAccessStep } from "./steps/client-access/step.ts";
import { emailVerificationStep } from "./steps/email-verification/step.ts";
import { totpAuthenticator } from "./steps/mfa/authenticator.ts";
import { mfaStep } from "./steps/mfa/step.ts";
import { passwordChangeStep } from "./steps/password-change/step.ts";
import { termsStep } from "./steps/terms/step.ts";
import { termsAcceptancesTable } from "./steps/terms/table.ts";

/**
 * What a sign-in may still need once a method has proved who it is, in the order of asking. The
 * second factor follows all that can refuse, as a code works once. Only the steps that change the
 * account come after it.
 */
const STEPS: SignInStep[] = [
  clientAccessStep,
  accountStateStep,
  emailVerificationStep,
  mfaStep,
  passwordChangeStep,
  termsStep,
  attributesStep,
  passkeyOfferStep,
];

/** A password is put to each in turn, until one accepts it. */
const PASSWORD_VERIFIERS: PasswordVerifier[] = [storedHashVerifier, oldLoginVerifier];

/** Whatever lists, counts, removes or exports authenticators goes by this list, in this order. */
const AUTHENTICATORS: Authenticator[] = [
  passwordAuthenticator,
  recoveryAuthenticator,
  totpAuthenticator,
  upstreamAuthenticator,
  passkeyAuthenticator,
  emailCodeAuthenticator,
  anonymousAuthenticator,
];

const TABLES: Table[] = [
  accountsTable,
  accountCountsTable,
  auditEventsTable,
  clientsTable,
  selfRegisteredClientsTable,
  refusedRequestsTable,
  consentsTable,
  dailyCountsTable,
  emailChangesTable,
  formAnswersTable,
  formerUsernamesTable,
  groupMembersTable,
  groupsTable,
  invitesTable,
  knownBrowsersTable,
  localMailboxTable,
  mailLogTable,
  mailQuotasTable,
  openIdRecordsTable,
  outboxTable,
  searchTermsTable,
  servedUrlsTable,
  setupKeysTable,
  signInAttemptsTable,
  signInSourcesTable,
  signingKeysTable,
  termsAcceptancesTable,
  tokensTable,
  unknownSourceFailuresTable,
  webhookEndpointsTable,
  writeProbesTable,
  ...settingsTables,
  ...ATTRIBUTE_TABLES,
  ...AUTHENTICATORS.flatMap(({ tables }) => tables),
];

/** Reads the clients, migrates the database and unlocks the keys, for the server or a command. */
export async function openCore(
  settings: Settings,
  log: Log,
  clock: Clock,
  opening: Opening = {},
): Promise<Core> {
  const fileClients = await loadStartClients(settings, log);
  const { db, vault } = await openStorage(settings.storage, log, {
    ...opening,
    async beforeMaking(storage: OpenStorage): Promise<void> {
      await checkSchema(settings, storage);
      await opening.beforeMaking?.(storage);
    },
    async beforeUpgrade(storage: OpenStorage, isInUse: boolean): Promise<void> {
      await checkSecrets(storage, settings.previousSecret);
      await opening.beforeUpgrade?.(storage, isInUse);
    },
  });
  try {
    const { previousSecret } = settings;
    if (previousSecret && (await changeSecret({ db, vault, tables: TABLES }, previousSecret))) {
      log.warn("The database now uses the new FOYER_SECRET; remove FOYER_PREVIOUS_SECRET");
    }
    await ensureSigningKey({ db, vault, clock });
    const keyring = await openKeyring(db, vault);
    // Only now is the secret known to be the right one.
    await sealOlderRecoveryKeys(db, vault);
    const hasher = createPasswordHasher(settings.argon2);
    const core: Core = {
      settings,
      settingsChanges: new EventEmitter(),
      clock,
      log,
      db,
      reader: opening.isCommand ? asReader(db) : await openReader(db, log),
      vault,
      keyring,
      hasher,
      fetchPublic: createPublicFetch(),
      batchSignIn: createSignInBatcher({ settings, db, hasher }),
      rateLimits: createRateLimits(settings.rateLimit),
      mailQueued: createWakeUp(),
      accessEnded: createWakeUp(),
      signIns: new EventEmitter(),
      fileClients,
      attributes: await findAttributes(db),
      clientsFile: { path: settings.clientsFile },
      steps: STEPS,
      passwordVerifiers: PASSWORD_VERIFIERS,
      oldLoginTurns: createKeyedQueue(),
      authenticators: AUTHENTICATORS,
      tables: TABLES,
    };
    await refreshSnapshot(core);
    return core;
  } catch (error) {
    await db.destroy();
    throw error;
  }
}

export async function closeCore(core: Core): Promise<void> {
  await core.hasher.close();
  await closeReader(core);
  if (!(await compactIfErased(core.db).catch(() => false))) {
    core.log.warn(
      `SQLite's files may still hold a deleted account; later, run: ${foyerCommand("db compact")}`,
    );
  }
  await core.db.destroy();
}
