import type { Core } from "../../core/core.ts";
import { bearerToken } from "../../http/authorization.ts";
import type { Routes } from "../../http/context.ts";
import { prefersHtml } from "../../http/negotiation.ts";
import { tokenInQuery } from "../../http/presented-token.ts";
import { SIGN_OUT_PATH } from "../../http/session-cookie.ts";
import type { AuthenticatorPages } from "../authenticator-pages.ts";
import { requireSession } from "../signed-in/guards.ts";
import { taskPage } from "../signed-in/task.ts";
import { withdrawTask } from "./apps.ts";
import { ownAttributesTask } from "./attributes.ts";
import { dataTasks } from "./data.ts";
import { deviceTasks, unlessSignedOut } from "./devices.ts";
import { emailTasks } from "./email.ts";
import { accountPage } from "./overview.ts";
import { profileTasks } from "./profile.ts";

export function addAccountPages(
  router: Routes,
  core: Core,
  authenticators: AuthenticatorPages[],
): void {
  const page = requireSession(core, accountPage(authenticators));
  // With a token, or without a wish for HTML, it is the protocol's resource.
  router.get("/account", (ctx, next) =>
    prefersHtml(ctx) && !bearerToken(ctx) && !tokenInQuery(ctx) ? page(ctx, next) : next(),
  );
  router.register(SIGN_OUT_PATH, ["GET", "POST"], unlessSignedOut(core));
  const ofAuthenticators = authenticators.flatMap(({ tasks }) => tasks);
  for (const task of [
    ...profileTasks,
    ownAttributesTask,
    ...emailTasks,
    ...ofAuthenticators,
    ...deviceTasks,
    withdrawTask,
    ...dataTasks,
  ]) {
    router.register(task.path, ["GET", "POST"], requireSession(core, taskPage(task, "/account")));
  }
}
