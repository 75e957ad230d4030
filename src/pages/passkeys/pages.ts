import * as z from "zod";
import { offersPasskeys } from "../../core/methods/passkeys/ceremony.ts";
import {
  addPasskey,
  listPasskeys,
  passkeyCreationOptions,
  removePasskey,
  renamePasskey,
} from "../../core/methods/passkeys/manage-passkeys.ts";
import { passkeyRequestOptions, signInWithPasskey } from "../../core/methods/passkeys/sign-in.ts";
import { ownClient } from "../../core/model/own-client.ts";
import { freshFor } from "../../core/services/permissions/freshness.ts";
import { text } from "../../http/input/fields.ts";
import { accountName } from "../../http/input/values.ts";
import { readUserAgent } from "../../platform/user-agent.ts";
import { csrfToken } from "../../web/csrf.ts";
import type { AuthenticatorPages } from "../authenticator-pages.ts";
import type { Field } from "../forms/fields.ts";
import { withFields } from "../forms/form.ts";
import { linkToMethod } from "../sign-in/credentials-page.ts";
import { ACCOUNT_PATHS } from "../signed-in/account-sections.ts";
import type { SignedInRequest } from "../signed-in/guards.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";
import { PASSKEY_SIGN_UP_PATH, passkeySignUpPage } from "./sign-up-page.ts";

const NAME: Field = { name: "name", label: "field.passkeyName", isProse: true };

const nameField = z.object({ name: accountName.min(1) });
const newPasskeyFields = nameField.extend({ credential: text.default("") });

const add: Task = {
  path: "/account/passkeys/new",
  isSensitive: true,
  open: async ({ core, ctx, caller }) => {
    const browserSecret = csrfToken(ctx);
    const { os } = await readUserAgent(caller.meta.userAgent);
    return {
      name: "addPasskey",
      inset: {
        partial: "passkey-creation",
        freshFor: freshFor(core, caller),
        options: await passkeyCreationOptions(core, caller, browserSecret),
      },
      fields: [NAME],
      typed: { name: os ?? "" },
      back: ACCOUNT_PATHS.security,
      submit: () =>
        withFields(ctx, newPasskeyFields, (fields) =>
          addPasskey(core, caller, { ...fields, browserSecret }),
        ),
    };
  },
};

/** A task on one of the caller's own passkeys. */
function onPasskey(
  form: (request: SignedInRequest, passkey: { id: string; name: string }) => TaskForm,
): Task["open"] {
  return async (request) => {
    const passkeys = await listPasskeys(request.core, request.caller);
    const passkey = passkeys.find(({ id }) => id === request.params.id);
    return passkey && form(request, passkey);
  };
}

const rename: Task = {
  path: "/account/passkeys/:id/rename",
  open: onPasskey(({ core, ctx, caller }, { id, name }) => ({
    name: "renamePasskey",
    fields: [NAME],
    typed: { name },
    back: ACCOUNT_PATHS.security,
    submit: () =>
      withFields(ctx, nameField, (fields) => renamePasskey(core, caller, id, fields.name)),
  })),
};

const remove: Task = {
  path: "/account/passkeys/:id/remove",
  isSensitive: true,
  open: onPasskey(({ core, caller }, { id, name }) => ({
    name: "removePasskey",
    values: { name },
    isDestructive: true,
    back: ACCOUNT_PATHS.security,
    submit: () => removePasskey(core, caller, id),
  })),
};

export const passkeyPages: AuthenticatorPages = {
  panel: "signIn",
  rows: {
    account: "/authenticators/passkeys/account",
    console: "/authenticators/passkeys/console",
  },
  accountData: ({ core }) => ({ offersPasskeys: offersPasskeys(core, ownClient(core.settings)) }),
  tasks: [add, rename, remove],
  addRoutes(router, core): void {
    router.register(PASSKEY_SIGN_UP_PATH, ["GET", "POST"], passkeySignUpPage(core));
  },
  signInForm: {
    method: "passkey",
    partial: "/authenticators/passkeys/sign-in",
    signUpPartial: "/authenticators/passkeys/sign-up",
    isOffered: offersPasskeys,
    data: (core, ctx, flow) => ({
      passkeyOptions: passkeyRequestOptions(core, csrfToken(ctx)),
      offersPasskey: core.settings.offersPasskey,
      passkeySignUp: linkToMethod(ctx, flow, PASSKEY_SIGN_UP_PATH),
    }),
    posted: {
      field: "credential",
      submit: (core, ctx, attempt, credential) =>
        signInWithPasskey(core, attempt, { credential, browserSecret: csrfToken(ctx) }),
    },
  },
};
