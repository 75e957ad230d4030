import type { Core } from "../../core/core.ts";
import { devicesOf, endDevice, endOtherDevices } from "../../core/features/devices/devices.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { isAtOtherLocalHost } from "../../http/own-host.ts";
import { setSessionCookie } from "../../http/session-cookie.ts";
import { hasValidCsrfToken } from "../forms/csrf.ts";
import { showDone } from "../forms/notice.ts";
import { findCaller, signInAddress } from "../signed-in/guards.ts";
import { describeDevices } from "../signed-in/shell.ts";
import type { Task } from "../signed-in/task.ts";

export const SIGN_OUT_PATH = "/account/sign-out";

/** Apps link here, and cannot know whether the browser is still signed in. */
export function unlessSignedOut(core: Core): Middleware {
  return async (ctx, next) => {
    // Another site's POST comes without the session's cookie, and so proves nothing.
    const isTelling = ctx.method === "POST" ? hasValidCsrfToken(ctx) : !isAtOtherLocalHost(ctx);
    return isTelling && !(await findCaller(core, ctx)) ? showSignedOutNotice(ctx) : next();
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
      const ended = await endDevice(core, caller, caller.account.uuid, caller.tokenId);
      setSessionCookie(ctx, null);
      return ended.ok ? { ok: true, show: () => showSignedOutNotice(ctx) } : ended;
    },
  }),
};

const signOutOthers: Task = {
  path: "/account/devices/sign-out",
  open: ({ core, caller }) => ({
    name: "signOutOthers",
    isDestructive: true,
    back: "/account",
    submit: () => endOtherDevices(core, caller, caller.account.uuid),
  }),
};

const signOutOne: Task = {
  path: "/account/devices/:id/sign-out",
  open: async (request) => {
    const { core, caller, params } = request;
    const device = (await devicesOf(core, caller.account)).find(({ id }) => id === params.id);
    return (
      device && {
        name: "signOutDevice",
        inset: { partial: "devices", devices: await describeDevices(request, [device]) },
        isDestructive: true,
        back: "/account",
        submit: () => endDevice(core, caller, caller.account.uuid, device.id),
      }
    );
  },
};

export const deviceTasks: Task[] = [signOut, signOutOthers, signOutOne];
