import type { MessageKey, MessageValues } from "../../ui/messages.ts";

export interface Message {
  key: MessageKey;
  values?: MessageValues;
}

export interface FormErrors {
  status: number;
  /** By the name of the field that they stand beside. `form` is above them all. */
  messages: Record<string, Message>;
}
