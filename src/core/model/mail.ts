import type { NotifiedKind } from "./audit-event.ts";
import type { Client } from "./client.ts";
import type { Language } from "./language.ts";

export type MailContent =
  | { kind: "verify" | "reset" | "welcome" | "confirmChange"; key: string }
  | { kind: "undoChange"; key: string; newEmail: string }
  | { kind: "changed"; change: NotifiedKind }
  | { kind: "invite"; codes: string[] };

export interface Envelope {
  to: string;
  language: Language;
  client: Pick<Client, "clientID" | "name" | "logoURL"> | undefined;
}

/** What a mail has to say. It waits in the outbox in this form, and is worded when it is sent. */
export type Mail = MailContent & Envelope;
