import { defineRefusals, type RefusalOf } from "../../../outcome.ts";

export interface SettingMistake {
  setting: string;
  /** A sentence without its full stop, which names settings by their variables. */
  message: string;
}

export const refuseSettings = defineRefusals({
  invalid: {
    bad_settings: ({ mistakes }: { mistakes: SettingMistake[] }) =>
      mistakes.map(({ message }) => message).join(". "),
  },
  conflict: {
    locks_administrator_out: ({ cause }: { cause: string }) => cause,
    locks_people_out: ({ sentences }: { sentences: string[] }) => sentences.join(". "),
    settings_outdated:
      "The settings have changed since the version that you sent. Read them again, and repeat your change",
    test_mail_failed: ({ cause, remedy }: { cause: string; remedy: string }) =>
      `${cause.replace(/\.?\s*$/, ".")} ${remedy}`,
  },
});

export type SettingsRefusal<Reason = string> = RefusalOf<typeof refuseSettings, Reason>;
