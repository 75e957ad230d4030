import type { Account } from "../../../model/account.ts";
import type { Client } from "../../../model/client.ts";
import type { FirstMethod } from "../../../model/sign-in-method.ts";
import type { AuditEvent } from "../../administration/audit-log.ts";
import type { AccountMail } from "../../delivery/account-mails.ts";

export const VERDICTS = ["pass", "ask", "warn", "stop"] as const;

/** `ask`: the person can pass it by themselves. `warn`: it may stop them, by what Foyer cannot know. */
export type Verdict = (typeof VERDICTS)[number];

export interface ExplainedStep {
  /** For programs, so it never changes. A step of the sign-in has its own name. */
  name: string;
  title: string;
  verdict: Verdict;
  /** The refusal's, as the audit log has it. */
  reason: string | null;
  text: string;
  remedy: string | null;
}

/** A whole sign-in that begins with one method. */
export interface ExplainedMethod {
  /** Null if the account has none, and the steps tell what else would stand in its way. */
  method: FirstMethod | null;
  allowed: boolean;
  steps: ExplainedStep[];
}

/** Of the method that was asked for, or else of the one that gets furthest. */
export interface Explanation extends ExplainedMethod {
  account: Account;
  client: Client;
  methods: ExplainedMethod[];
  /** Newest first, at any client. */
  refusals: AuditEvent[];
  mails: AccountMail[];
}

export function stopsOf({ steps }: Pick<ExplainedMethod, "steps">): ExplainedStep[] {
  return steps.filter(({ verdict }) => verdict === "stop");
}
