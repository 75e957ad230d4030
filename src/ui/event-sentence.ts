import type { AuditEvent } from "../core/features/administration/audit-log.ts";
import { type Account, labelOf } from "../core/model/account.ts";
import type { MessageKey, Translate } from "./messages.ts";

/** A piece of a sentence. A page links an account, and sets off any other name. */
export interface Phrase {
  text: string;
  account?: Account;
  isName?: boolean;
}

export interface Sentence {
  phrases: Phrase[];
  text: string;
  /** The event's detail, unless the sentence has it. `sentence.KIND.note` may word it. */
  note: string | null;
}

/** The message is worded with these around its placeholders, so that no name is ever parsed. */
const MARK = "\0";

/**
 * From `sentence.KIND`, or from `sentence.KIND.own` if there is one and nobody else is known to have
 * acted. Both take `{actor}`, `{account}`, `{client}` and `{detail}`, and may select by `hasAccount`
 * and `hasClient`.
 */
export function sentenceOf(t: Translate, event: AuditEvent): Sentence {
  const { kind, account, clientID, detail } = event;
  const other = otherActorOf(event);
  const subject = account ? phraseOf(account) : { text: "someone" };
  const fillers: Record<string, Phrase> = {
    actor: other ?? subject,
    account: subject,
    client: clientID === null ? { text: "(unknown)" } : { text: clientID, isName: true },
    detail: detail === null ? { text: "(erased)" } : { text: detail, isName: true },
  };
  const values = {
    ...Object.fromEntries(Object.keys(fillers).map((name) => [name, MARK + name + MARK])),
    hasAccount: account ? "yes" : "no",
    hasClient: clientID === null ? "no" : "yes",
  };
  // A key that has no message is worded as itself.
  const keys = [...(other ? [] : [`sentence.${kind}.own`]), `sentence.${kind}`];
  const worded = keys.map((key) => t(key as MessageKey, values)).find((one) => !keys.includes(one));

  const phrases = (worded ?? kind)
    .split(MARK)
    .map((text, index): Phrase => (index % 2 === 1 && fillers[text]) || { text })
    .filter(({ text }) => text !== "")
    .map((phrase, index) => (index === 0 ? capitalized(phrase) : phrase));
  const text = phrases.map((phrase) => phrase.text).join("");
  const isDetailSaid = worded?.includes(`${MARK}detail${MARK}`);
  return { phrases, text, note: isDetailSaid || !detail ? null : noteOf(t, kind, detail) };
}

function noteOf(t: Translate, kind: string, detail: string): string {
  const key = `sentence.${kind}.note`;
  const note = t(key as MessageKey, { detail });
  return note === key ? detail : note;
}

function otherActorOf({ actor, actorClientID, ipAddress }: AuditEvent): Phrase | undefined {
  if (actor) {
    return phraseOf(actor);
  }
  if (actorClientID) {
    return { text: `the client ${actorClientID}` };
  }
  return ipAddress === null ? { text: "a command" } : undefined;
}

/** All that is left of a deleted account is its ID, which tells it from the others. */
function phraseOf(account: Account): Phrase {
  const isDeleted = account.state === "deleted";
  const text = isDeleted ? `${account.uuid.slice(0, 8)} (deleted)` : labelOf(account);
  return { text, account, isName: true };
}

function capitalized(phrase: Phrase): Phrase {
  const text = phrase.text.replace(/^./, (first) => first.toUpperCase());
  return phrase.isName ? phrase : { text };
}
