import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core, SignInStep } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import {
  type Attribute,
  type AttributeRefusal,
  type AttributeValues,
  type GivenValues,
  isAskedAtSignUp,
  parseValues,
  refuseAttribute,
  type ValueChanges,
} from "../../model/attribute.ts";
import { usesRedirectFlow } from "../../model/client.ts";
import type { Proof, ProvedAttempt, SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { changeValues } from "../../services/accounts/change-values.ts";
import {
  deletePrompt,
  hasPrompt,
  insertPrompt,
  lockAttributes,
  writeValues,
} from "../../services/attributes/store.ts";
import { valuesOf } from "../../services/attributes/values.ts";

export type SignUpValuesRefusal = AttributeRefusal<
  "bad_attribute_values" | "attributes_unreadable"
>;

/**
 * Asks a new account for what its sign-up had no form for, as at a provider. Only a page can ask, so a
 * program is never held up, and neither is an account that is older than the question.
 */
export const attributesStep: SignInStep = {
  name: "attributes",
  async check(core, db, attempt): Promise<Refusal | undefined> {
    const counts = whatCounts(attempt);
    const isOwed =
      core.attributes.some(counts) && (await owedBy(core, db, attempt.account)).some(counts);
    return isOwed ? refuseAttribute("attributes_required") : undefined;
  },
  answer: {
    field: "attributes",
    provesNothing: true,
    async take(core, trx, attempt, answer): Promise<Success<{ proof: Proof }> | Refusal> {
      const { account, proof } = attempt;
      const checked = await checkAnswer(trx, answer, await valuesOf(core, trx, account));
      if (!checked.ok) {
        return checked;
      }
      await changeValues(core, trx, attempt, account, checked.changes);
      await deletePrompt(trx, account.id);
      return { ok: true, proof };
    },
  },
};

/** An app's own form is interrupted only for what is required. */
function whatCounts(attempt: ProvedAttempt): (attribute: Attribute) => boolean {
  const { channel, client, answers, account } = attempt;
  const isGuest = account.email === null && account.username === null;
  const canAsk = !isGuest && channel !== "program" && !!client && usesRedirectFlow(client);
  return answers?.attributes || (canAsk && channel === "hosted")
    ? isAskedAtSignUp
    : ({ signUp }) => canAsk && signUp === "required";
}

/** What the account's sign-up would have asked for, and it still lacks. */
export async function owedBy(core: Core, db: Queries, account: Account): Promise<Attribute[]> {
  if (!(await hasPrompt(db, account.id))) {
    return [];
  }
  const had = (await valuesOf(core, db, account)) ?? {};
  return core.attributes.filter((one) => isAskedAtSignUp(one) && !(one.name in had));
}

/** Undefined `changes` if the sign-up has brought no answer, which released programs never do. */
export async function checkSignUpValues(
  core: Core,
  trx: Transaction,
  answers: SignInAttempt["answers"],
): Promise<Success<{ changes?: ValueChanges }> | SignUpValuesRefusal> {
  const answer = core.attributes.length > 0 && answers?.attributes;
  return answer ? checkAnswer(trx, answer) : { ok: true };
}

/** Before the account's first event, so that its webhook has them. */
export async function storeSignUpValues(
  core: Core,
  trx: Transaction,
  { id }: Account,
  changes: ValueChanges | undefined,
): Promise<void> {
  if (changes) {
    await writeValues(trx, id, changes);
  } else if (core.attributes.some(isAskedAtSignUp)) {
    await insertPrompt(trx, id);
  }
}

/** The answer is the values as JSON. */
async function checkAnswer(
  trx: Transaction,
  answer: string,
  had: AttributeValues = {},
): Promise<Success<{ changes: ValueChanges }> | SignUpValuesRefusal> {
  const given: GivenValues | null = JSON.parse(answer);
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    return refuseAttribute("attributes_unreadable");
  }
  const attributes = await lockAttributes(trx);
  const lacking = attributes.filter(({ name, signUp }) => signUp === "required" && !(name in had));
  const all = { ...Object.fromEntries(lacking.map(({ name }) => [name, null])), ...given };
  return parseValues(attributes, all, ({ editableBy, signUp }, value) => {
    if (editableBy !== "person") {
      return "forbidden";
    }
    return signUp === "required" && value === null ? "missing" : undefined;
  });
}
