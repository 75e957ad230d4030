import type { Core } from "../core/core.ts";
import type { AccountDetails } from "../core/features/account/account-details.ts";
import type { SignedIn } from "../core/flows/sign-in/sign-in.ts";
import type { Client } from "../core/model/client.ts";
import type { AttemptAtClient } from "../core/model/sign-in-attempt.ts";
import type { Refusal } from "../core/outcome.ts";
import type { Context, Routes } from "../http/context.ts";
import type { FormPage } from "./forms/form.ts";
import type { SignedInRequest } from "./signed-in/guards.ts";
import type { Task } from "./signed-in/task.ts";

/** All that the pages know of one kind of authenticator. `routes.ts` has the list. */
export interface AuthenticatorPages {
  /** The panel of the account page that it belongs in. */
  panel: "signIn" | "protection";
  /** The partials that print its rows, on the account page and in the console. */
  rows: { account: string; console?: string };
  /** What its rows on the account page need beside the account's details. */
  accountData?(request: SignedInRequest, account: AccountDetails): object;
  tasks: Task[];
  /** For any further pages. */
  addRoutes?(router: Routes, core: Core): void;
  signInForm?: SignInForm;
}

/** A form of its own on the sign-in page, below the password's. */
export interface SignInForm {
  partial: string;
  /** The field by which a posted form is known as this one. */
  field: string;
  isOffered(core: Core, client: Client): boolean;
  /** For the partial. */
  data(core: Core, ctx: Context): object;
  submit(
    core: Core,
    ctx: Context,
    attempt: AttemptAtClient,
    value: string,
  ): Promise<SignedIn | Refusal>;
}

export interface StepForm extends Pick<FormPage, "name" | "fields"> {
  /** The field that holds the answer, if it is not named as the step's answer is. */
  answerFrom?: string;
}
