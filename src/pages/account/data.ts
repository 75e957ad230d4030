import { deleteOwnAccount } from "../../core/features/account/edit-account.ts";
import { gatherOwnData } from "../../core/features/account/personal-data.ts";
import { labelOf } from "../../core/model/account.ts";
import { setSessionCookie } from "../../http/session-cookie.ts";
import { showDone } from "../../web/notice.ts";
import { ACCOUNT_PATHS } from "../signed-in/account-sections.ts";
import { asDataFile } from "../signed-in/data-file.ts";
import { signInAddress } from "../signed-in/guards.ts";
import type { Task } from "../signed-in/task.ts";

const download: Task = {
  path: "/account/download",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "download",
    back: ACCOUNT_PATHS.data,
    submit: async () => asDataFile(ctx, "account.json", await gatherOwnData(core, caller)),
  }),
};

const erase: Task = {
  path: "/account/delete",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "deleteOwn",
    values: { account: labelOf(caller.account) },
    isDestructive: true,
    back: ACCOUNT_PATHS.data,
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
