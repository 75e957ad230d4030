import type { MessageKey } from "../../ui/messages.ts";

/** A partial, with its data. */
export interface Inset {
  partial: string;
  [name: string]: unknown;
}

export interface Field {
  name: string;
  label: MessageKey;
  hint?: MessageKey;
  /** The operator's own words, in place of the label or the hint. */
  labelText?: string | undefined;
  hintText?: string | undefined;
  /**
   * By default one line of text. `lines` is a list, an item to a line, and `textarea` one long text.
   * `radios` are cards to choose one from.
   */
  type?:
    | "password"
    | "lines"
    | "textarea"
    | "select"
    | "checkbox"
    | "checkboxes"
    | "radios"
    | "number"
    | "date"
    | "color"
    | "file"
    | "hidden";
  options?: { value: string; label: string; hint?: string | undefined }[];
  /** For checkboxes: one to a line. */
  isStacked?: boolean;
  /** For a file: the media types to offer. */
  accept?: string;
  placeholder?: string | undefined;
  /** For a secret that is stored and never shown. Left empty, it stays. */
  isSet?: boolean;
  /** The environment variable that sets it. The field is then shown, but not sent. */
  lockedBy?: string | undefined;
  /** Stands above the field, and begins a group of fields. */
  heading?: MessageKey;
  /** Stands between the heading and the field. */
  inset?: Inset;
  autocomplete?: string;
  inputmode?: string;
  isOptional?: boolean;
  isReadOnly?: boolean;
  /** For what a phone should capitalise and a browser spell-check. */
  isProse?: boolean;
  /** The title under which it is folded away, for as long as none of those fields is set or wrong. */
  fold?: MessageKey;
  /** A value that counts as not set. */
  usual?: string | string[];
}

const address: Field = {
  name: "email",
  label: "field.email",
  autocomplete: "username",
  inputmode: "email",
};
const secret: Field = { name: "password", label: "field.password", type: "password" };

/** The fields that many forms have, as password managers expect them. */
export const FIELDS = {
  email: address,
  identifier: { ...address, label: "field.identifier" },
  newEmail: { ...address, label: "field.newEmail", autocomplete: "email" },
  // Tells a password manager whose password the new one is.
  account: { ...address, isReadOnly: true },
  password: { ...secret, autocomplete: "current-password" },
  newPassword: { ...secret, autocomplete: "new-password", hint: "field.passwordHint" },
  totpCode: {
    name: "totpCode",
    label: "field.code",
    autocomplete: "one-time-code",
    inputmode: "numeric",
  },
  invite: { name: "invite", label: "field.invite" },
} satisfies Record<string, Field>;

export type FieldKind = keyof typeof FIELDS;

/** The items of a field of the type `lines`. */
export function splitLines(typed: string): string[] {
  return typed
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter(Boolean);
}
