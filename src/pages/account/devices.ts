import { devicesOf, endDevice, endOtherDevices } from "../../core/devices/sign-ins.ts";
import { setSessionCookie } from "../../http/session-cookie.ts";
import { showDone } from "../notice.ts";
import { describeDevices } from "../signed-in/shell.ts";
import type { Task } from "../signed-in/task.ts";
import { signInAddress } from "../signed-in/visit.ts";

const signOut: Task = {
  path: "/account/sign-out",
  open: ({ core, ctx, caller }) => ({
    name: "signOut",
    back: "/account",
    submit: async () => {
      const ended = await endDevice(core, caller, caller.account.uuid, caller.tokenId);
      setSessionCookie(ctx, null);
      const action = { label: "signIn.submit", href: signInAddress(ctx, "/account") } as const;
      const notice = { name: "signedOut", client: undefined, action } as const;
      return ended.ok ? { ok: true, show: () => showDone(ctx, notice) } : ended;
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
  open: async (visit) => {
    const { core, caller, params } = visit;
    const device = (await devicesOf(core, caller.account)).find(({ id }) => id === params.id);
    return (
      device && {
        name: "signOutDevice",
        inset: { partial: "devices", devices: await describeDevices(visit, [device]) },
        isDestructive: true,
        back: "/account",
        submit: () => endDevice(core, caller, caller.account.uuid, device.id),
      }
    );
  },
};

export const deviceTasks: Task[] = [signOut, signOutOthers, signOutOne];
