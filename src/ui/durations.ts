import type { Language } from "../core/model/language.ts";
import { DAY, HOUR, MINUTE } from "../platform/clock.ts";

const UNITS = { day: DAY, hour: HOUR, minute: MINUTE };

/** Such as "3 days". Unless a unit is given, one day is told as 24 hours. */
export function durationInWords(
  duration: number,
  language: Language,
  unit: keyof typeof UNITS = duration > DAY ? "day" : duration >= HOUR ? "hour" : "minute",
): string {
  const format = new Intl.NumberFormat(language, { style: "unit", unit, unitDisplay: "long" });
  return format.format(duration / UNITS[unit]);
}
