import type { Core } from "../../core/core.ts";
import type { Routes } from "../../http/context.ts";
import { requireSession } from "../signed-in/guards.ts";
import { askForKind, NEW_CLIENT_PATH } from "./client-new.ts";
import { TRIAL_PATH, trialPage } from "./client-trial.ts";

/** Those that are neither a task nor an ordinary page of the console. Call it before the tasks. */
export function addClientRoutes(router: Routes, core: Core): void {
  router.get(NEW_CLIENT_PATH, askForKind(core));
  router.get(TRIAL_PATH, requireSession(core, trialPage));
}
