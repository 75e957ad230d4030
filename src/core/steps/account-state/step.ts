import type { SignInStep } from "../../core.ts";
import { isUsable } from "../../model/account.ts";
import { refuse } from "../../model/refusals.ts";

export const accountStateStep: SignInStep = {
  name: "account-state",
  check: (_core, _db, { account }) => (isUsable(account) ? undefined : refuse("account_blocked")),
};
