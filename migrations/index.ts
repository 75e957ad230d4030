import type { Knex } from "knex";
import * as accounts from "./001-accounts.ts";
import * as mailAndSocial from "./002-mail-and-social.ts";
import * as secondFactorAndRecovery from "./003-second-factor-and-recovery.ts";
import * as operation from "./004-operation.ts";
import * as accountPageAndConsole from "./005-account-page-and-console.ts";
import * as openidAndWebhooks from "./006-openid-and-webhooks.ts";
import * as importedIds from "./007-imported-ids.ts";
import * as signInAttempts from "./008-sign-in-attempts.ts";
import * as strictMode from "./009-strict-mode.ts";
import * as formAnswers from "./010-form-answers.ts";
import * as outboxOrder from "./011-outbox-order.ts";
import * as refreshSuccessors from "./012-refresh-successors.ts";
import * as nextKey from "./013-next-key.ts";
import * as installation from "./014-installation.ts";
import * as apis from "./015-apis-and-consent.ts";
import * as backChannelLogout from "./016-back-channel-logout.ts";
import * as providedGroups from "./017-provided-groups.ts";
import * as signInMethods from "./018-sign-in-methods.ts";
import * as settings from "./019-settings.ts";
import * as refusedRequests from "./020-refused-requests.ts";
import * as delivery from "./021-delivery.ts";
import * as mergedApps from "./022-merged-apps.ts";
import * as searchSpellings from "./023-search-spellings.ts";
import * as attributesAndInvites from "./024-attributes-and-invites.ts";
import * as adminRoles from "./025-admin-roles.ts";
import * as busyPaths from "./026-busy-paths.ts";
import * as oldLogin from "./027-old-login.ts";

export interface Migration {
  /** Stored in the database, so it never changes. */
  name: string;
  up(knex: Knex): Promise<void>;
}

/** In order. Append only: a released migration is never edited. */
export const migrations: Migration[] = [
  { name: "001-accounts", up: accounts.up },
  { name: "002-mail-and-social", up: mailAndSocial.up },
  { name: "003-second-factor-and-recovery", up: secondFactorAndRecovery.up },
  { name: "004-operation", up: operation.up },
  { name: "005-account-page-and-console", up: accountPageAndConsole.up },
  { name: "006-openid-and-webhooks", up: openidAndWebhooks.up },
  { name: "007-imported-ids", up: importedIds.up },
  { name: "008-sign-in-attempts", up: signInAttempts.up },
  { name: "009-strict-mode", up: strictMode.up },
  { name: "010-form-answers", up: formAnswers.up },
  { name: "011-outbox-order", up: outboxOrder.up },
  { name: "012-refresh-successors", up: refreshSuccessors.up },
  { name: "013-next-key", up: nextKey.up },
  { name: "014-installation", up: installation.up },
  { name: "015-apis-and-consent", up: apis.up },
  { name: "016-back-channel-logout", up: backChannelLogout.up },
  { name: "017-provided-groups", up: providedGroups.up },
  { name: "018-sign-in-methods", up: signInMethods.up },
  { name: "019-settings", up: settings.up },
  { name: "020-refused-requests", up: refusedRequests.up },
  { name: "021-delivery", up: delivery.up },
  { name: "022-merged-apps", up: mergedApps.up },
  { name: "023-search-spellings", up: searchSpellings.up },
  { name: "024-attributes-and-invites", up: attributesAndInvites.up },
  { name: "025-admin-roles", up: adminRoles.up },
  { name: "026-busy-paths", up: busyPaths.up },
  { name: "027-old-login", up: oldLogin.up },
];
