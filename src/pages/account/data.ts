import type { Core } from "../../core/core.ts";
import {
  describeAccount,
  gatherOwnData,
  type PersonalData,
} from "../../core/features/account/account-details.ts";
import { deleteOwnAccount } from "../../core/features/account/edit-account.ts";
import { labelOf } from "../../core/model/account.ts";
import type { Context } from "../../http/context.ts";
import { setSessionCookie } from "../../http/session-cookie.ts";
import { toIsoTime } from "../../platform/clock.ts";
import { showDone } from "../../web/notice.ts";
import { signInAddress } from "../signed-in/guards.ts";
import type { Task } from "../signed-in/task.ts";

const download: Task = {
  path: "/account/download",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "download",
    back: "/account",
    submit: async () => {
      const data = await gatherOwnData(core, caller);
      return data.ok ? { ok: true, show: async () => sendData(core, ctx, data) } : data;
    },
  }),
};

function sendData(
  core: Core,
  ctx: Context,
  { account, earlierEmails, sources, consents, events }: PersonalData,
): void {
  const file = {
    ...describeAccount(core, account),
    earlierEmails,
    networks: sources.map(({ source, signedInAt, failedAt }) => ({
      address: source,
      lastSignIn: toIsoTime(signedInAt),
      lastFailure: toIsoTime(failedAt),
    })),
    consents: consents.map(({ clientID, access, givenAt }) => ({
      clientID,
      scopes: access,
      given: toIsoTime(givenAt),
    })),
    events: events.map(({ at, kind, clientID, ipAddress, detail }) => ({
      at: toIsoTime(at),
      kind,
      clientID,
      ipAddress,
      detail,
    })),
  };
  ctx.attachment("account.json");
  ctx.body = `${JSON.stringify(file, null, 2)}\n`;
}

const erase: Task = {
  path: "/account/delete",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "deleteOwn",
    values: { account: labelOf(caller.account) },
    isDestructive: true,
    back: "/account",
    submit: async () => {
      const deleted = await deleteOwnAccount(core, caller);
      if (!deleted.ok) {
        return deleted;
      }
      setSessionCookie(ctx, null);
      const alternative = {
        label: "action.backToSignIn",
        href: signInAddress(ctx, "/account"),
      } as const;
      return {
        ok: true,
        show: () =>
          showDone(ctx, {
            name: "deleted",
            client: undefined,
            alternative,
            afterwards: { advice: "notice.deleted.title", action: alternative },
          }),
      };
    },
  }),
};

export const dataTasks: Task[] = [download, erase];
