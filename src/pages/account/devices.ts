import type { Core } from "../../core/core.ts";
import { findDevice } from "../../core/features/devices/devices.ts";
import {
  endDevice,
  endOtherDevices,
  findBrowserAccount,
  hasOtherAccess,
  signOutBrowser,
} from "../../core/features/devices/end-devices.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { isAtOtherLocalHost } from "../../http/own-host.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { SIGN_OUT_PATH, setSessionCookie } from "../../http/session-cookie.ts";
import { hasValidCsrfToken } from "../../web/csrf.ts";
import { showDone } from "../../web/notice.ts";
import { showFormPage } from "../forms/form.ts";
import { ACCOUNT_PATHS } from "../signed-in/account-sections.ts";
import { findCaller, signInAddress } from "../signed-in/guards.ts";
import { describeDevices } from "../signed-in/shell.ts";
import type { Task } from "../signed-in/task.ts";

/** Apps link here, and cannot know whether the browser is still signed in. */
export function unlessSignedOut(core: Core): Middleware {
  return async (ctx, next) => {
    // Another site's POST comes without the session's cookie, and so proves nothing.
    const isTelling = ctx.method === "POST" ? hasValidCsrfToken(ctx) : !isAtOtherLocalHost(ctx);
    if (!isTelling || (await findCaller(core, ctx))) {
      return next();
    }
    const meta = requestMeta(core, ctx);
    if (ctx.method === "POST") {
      await signOutBrowser(core, meta);
    } else if (await findBrowserAccount(core, meta)) {
      // The session is over, and apps that it signed in to are still signed in.
      const address = pathAt(ctx, SIGN_OUT_PATH);
      const alternative = { label: "action.cancel", href: pathAt(ctx, "/account") } as const;
      return showFormPage(core, ctx, { name: "signOut", address, alternative, client: undefined });
    }
    return showSignedOutNotice(ctx);
  };
}

function showSignedOutNotice(ctx: Context): Promise<void> {
  const action = { label: "signIn.submit", href: signInAddress(ctx, "/account") } as const;
  return showDone(ctx, { name: "signedOut", client: undefined, action });
}

const signOut: Task = {
  path: SIGN_OUT_PATH,
  open: ({ core, ctx, caller }) => ({
    name: "signOut",
    back: "/account",
    submit: async () => {
      await signOutBrowser(core, caller.meta);
      setSessionCookie(ctx, null);
      return { ok: true, show: () => showSignedOutNotice(ctx) };
    },
  }),
};

const signOutOthers: Task = {
  path: "/account/devices/sign-out",
  isSensitive: "if strict",
  open: async ({ core, caller }) => ({
    name: "signOutOthers",
    needless: !(await hasOtherAccess(core, caller, caller.account)) && "needless.signOutOthers",
    isDestructive: true,
    back: ACCOUNT_PATHS.devices,
    submit: () => endOtherDevices(core, caller, caller.account.uuid),
  }),
};

const signOutOne: Task = {
  path: "/account/devices/:id/sign-out",
  isSensitive: "if strict",
  gone: "deviceGone",
  open: async (request) => {
    const { core, caller, params } = request;
    const device = await findDevice(core, caller.account, params.id ?? "");
    return (
      device && {
        name: "signOutDevice",
        inset: { partial: "devices", devices: await describeDevices(request, [device]) },
        isDestructive: true,
        back: ACCOUNT_PATHS.devices,
        submit: () => endDevice(core, caller, caller.account.uuid, device.id),
      }
    );
  },
};

export const deviceTasks: Task[] = [signOut, signOutOthers, signOutOne];
