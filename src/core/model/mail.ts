import type { Agent } from "../../platform/user-agent.ts";
import type { Account } from "./account.ts";
import type { NotifiedKind } from "./audit-event.ts";
import type { Client } from "./client.ts";
import type { Language } from "./language.ts";
import type { RequestMeta } from "./request-meta.ts";

type NamedAgent = Pick<Agent, "browser" | "os">;

export type MailContent =
  | { kind: "verify" | "reset" | "welcome" | "confirmChange"; key: string }
  | { kind: "undoChange"; key: string; newEmail: string }
  /** To the address that an undo has taken from the account, or kept out of it. */
  | { kind: "changeUndone" | "changeCancelled"; oldEmail: string }
  /** The link's key is missing where the app has no callback for it to lead to. */
  | {
      kind: "code";
      code: string;
      challenge: string;
      key: string | undefined;
      removesMethods: boolean;
    }
  | ({ kind: "newBrowser"; key: string; at: number; ipAddress: string } & NamedAgent)
  | AccountNotice
  | { kind: "invite"; codes: string[] };

/** What an owner is told has happened to their account. */
export type AccountNotice =
  | { kind: "changed" | "changedByAdmin" | "claimed" | "passwordSet"; change: NotifiedKind }
  | { kind: "changedByAdmin"; change: "email_changed" | "profile_changed" }
  | { kind: "claimed"; change: "email_verified" }
  /** The two accounts, as the reader may know them. */
  | { kind: "merged"; from: string; into: string }
  | { kind: "deleted" | "deletedByAdmin" };

export interface Envelope {
  to: string;
  language: Language;
  client: Pick<Client, "clientID" | "name" | "logoURL"> | undefined;
}

/** What a mail has to say. It waits in the outbox in this form, and is worded when it is sent. */
export type Mail = MailContent & Envelope;

/** The one that the person is using now, if they have asked for it, and else their account's. */
export function mailLanguage(account: Account, meta: RequestMeta | undefined): Language {
  return meta?.isLanguageChosen ? meta.language : account.language;
}
