import { OperatorError } from "../operator-error.ts";

/** A mistake among settings that belong together. The console shows it at the field of `setting`. */
export class SettingError extends OperatorError {
  readonly setting: string;

  constructor(setting: string, message: string) {
    super(message);
    this.setting = setting;
  }
}
