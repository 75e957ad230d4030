import type { Core } from "../../core/core.ts";
import { bearerToken } from "../../http/authorization.ts";
import type { Routes } from "../../http/context.ts";
import { prefersHtml } from "../../http/negotiation.ts";
import { tokenInQuery } from "../../http/presented-token.ts";
import { secondFactorTasks } from "../mfa/account-tasks.ts";
import { passkeyTasks } from "../passkeys/account-tasks.ts";
import { passwordTasks } from "../password/account-tasks.ts";
import { recoveryTasks } from "../recovery/account-tasks.ts";
import { requireSession } from "../signed-in/guards.ts";
import { taskPage } from "../signed-in/task.ts";
import { upstreamTasks } from "../upstream/account-tasks.ts";
import { dataTasks } from "./data.ts";
import { deviceTasks, SIGN_OUT_PATH, unlessSignedOut } from "./devices.ts";
import { accountPage } from "./overview.ts";
import { profileTasks } from "./profile.ts";

const TASKS = [
  ...profileTasks,
  ...passwordTasks,
  ...upstreamTasks,
  ...recoveryTasks,
  ...secondFactorTasks,
  ...passkeyTasks,
  ...deviceTasks,
  ...dataTasks,
];

export function addAccountPages(router: Routes, core: Core): void {
  const page = requireSession(core, accountPage);
  // With a token, or without a wish for HTML, it is the protocol's resource.
  router.get("/account", (ctx, next) =>
    prefersHtml(ctx) && !bearerToken(ctx) && !tokenInQuery(ctx) ? page(ctx, next) : next(),
  );
  router.register(SIGN_OUT_PATH, ["GET", "POST"], unlessSignedOut(core));
  for (const task of TASKS) {
    router.register(task.path, ["GET", "POST"], requireSession(core, taskPage(task, "/account")));
  }
}
