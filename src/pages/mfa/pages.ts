import * as z from "zod";
import { labelOf } from "../../core/model/account.ts";
import { refuse } from "../../core/model/refusals.ts";
import { backupCodesVersion } from "../../core/steps/mfa/backup-codes.ts";
import {
  beginTotpEnrolment,
  confirmTotpEnrolment,
  readTentativeSecret,
  removeOwnTotp,
  renewBackupCodes,
} from "../../core/steps/mfa/enrol-totp.ts";
import { totpUri } from "../../core/steps/mfa/totp.ts";
import type { TrustedBrowser } from "../../core/steps/mfa/trusted-browsers.ts";
import { isThisBrowser } from "../../core/steps/mfa/trusted-browsers.ts";
import { text } from "../../http/input/fields.ts";
import { withQuery } from "../../http/query-string.ts";
import { hashSecret } from "../../platform/secrets.ts";
import type { AuthenticatorPages } from "../authenticator-pages.ts";
import { typedValue, withFields } from "../forms/form.ts";
import { ACCOUNT_PATHS } from "../signed-in/account-sections.ts";
import { showingSecrets } from "../signed-in/secrets.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";
import { untrustTask } from "./untrust.ts";

const codeField = z.object({ totpCode: text.default("") });

const begin: Task = {
  path: "/account/totp",
  isSensitive: true,
  open: ({ core, caller }) => ({
    name: caller.account.totpAddedAt === null ? "beginTotp" : "replaceTotp",
    back: ACCOUNT_PATHS.security,
    submit: async () => {
      const begun = await beginTotpEnrolment(core, caller);
      const next = begun.ok && withQuery(confirm.path, { of: hashSecret(begun.secret) });
      return next ? { ok: true, next } : begun;
    },
  }),
};

const ALREADY_ON: TaskForm = {
  name: "confirmTotp",
  needless: "needless.totpIsOn",
  back: ACCOUNT_PATHS.security,
  submit: async () => refuse("enrolment_not_begun"),
};

/** The link names its secret, so that the page never shows one that another token asked for. */
const confirm: Task = {
  path: "/account/totp/confirm",
  gone: "totpSetUpOver",
  open: async ({ core, ctx, caller }) => {
    const secret = await readTentativeSecret(core, caller);
    if (!secret || hashSecret(secret) !== typedValue(ctx, "of")) {
      return caller.account.totpAddedAt === null ? undefined : ALREADY_ON;
    }
    const { renderSVG } = await import("uqr");
    const uri = totpUri(secret, core.settings.brand.name, labelOf(caller.account));
    return {
      name: "confirmTotp",
      inset: { partial: "totp-secret", secret, uri, qrCode: renderSVG(uri, { border: 3 }) },
      fields: ["totpCode"],
      back: ACCOUNT_PATHS.security,
      submit: () =>
        withFields(ctx, codeField, async ({ totpCode }) => {
          const made = await confirmTotpEnrolment(core, caller, totpCode, {
            withBackupCodes: true,
          });
          return made.ok
            ? showingSecrets(ctx, "backupCodes", made.backupCodes, ACCOUNT_PATHS.security, {
                done: "secrets.totpIsOn",
                later: "needless.totpIsOn",
              })
            : made;
        }),
    };
  },
};

const remove: Task = {
  path: "/account/totp/remove",
  isSensitive: true,
  open: ({ core, caller }) => ({
    name: "removeTotp",
    needless: caller.account.totpAddedAt === null && "needless.noTotp",
    isDestructive: true,
    back: ACCOUNT_PATHS.security,
    submit: () => removeOwnTotp(core, caller),
  }),
};

const backupCodes: Task = {
  path: "/account/backup-codes",
  isSensitive: true,
  open: async ({ core, ctx, caller }) => ({
    name: "backupCodes",
    needless: caller.account.totpAddedAt === null && "needless.noTotp",
    replaces: await backupCodesVersion(core, caller.account),
    back: ACCOUNT_PATHS.security,
    submit: async () => {
      const made = await renewBackupCodes(core, caller);
      return made.ok
        ? showingSecrets(ctx, "backupCodes", made.backupCodes, ACCOUNT_PATHS.security)
        : made;
    },
  }),
};

export const totpPages: AuthenticatorPages = {
  panel: "protection",
  rows: { account: "/authenticators/totp/account", console: "/authenticators/totp/console" },
  accountData: ({ caller }) => ({
    isThisBrowser: (one: TrustedBrowser) => isThisBrowser(one, caller.meta),
  }),
  tasks: [begin, confirm, remove, backupCodes, untrustTask],
};
