import {
  type AccountDetails,
  readAccountDetails,
} from "../../core/features/account/account-details.ts";
import { labelOf } from "../../core/model/account.ts";
import type { SignedInRequest } from "../signed-in/guards.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";

type AccountForm = Omit<TaskForm, "back"> | undefined;

/** A task at `/admin/accounts/:id/<name>`, on the account that the path names. */
export function onAccount(
  { name, ...terms }: { name: string } & Pick<Task, "needs" | "isSensitive" | "gone">,
  form: (request: SignedInRequest, account: AccountDetails) => AccountForm | Promise<AccountForm>,
): Task {
  return {
    ...terms,
    path: `/admin/accounts/:id/${name}`,
    target: accountInPath,
    open: async (request) => {
      const account = await accountInPath(request);
      const own = account && (await form(request, account));
      const back = `/admin/accounts/${account?.uuid}`;
      return own && { back, values: { account: labelOf(account) }, ...own };
    },
  };
}

export async function accountInPath({
  core,
  caller,
  params,
}: SignedInRequest): Promise<AccountDetails | undefined> {
  const read = await readAccountDetails(core, caller, params.id ?? "");
  return read.ok && read.account.state !== "deleted" ? read.account : undefined;
}
