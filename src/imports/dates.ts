import { DAY, SECOND } from "../platform/clock.ts";
import { BadRow, BadValue, isObject } from "./record.ts";
import { splitOffClock } from "./time-of-day.ts";
import { quoted, toText, unreadable } from "./values.ts";

export type DateOrder = "dmy" | "mdy";

/** Like 03/04/2021, where nothing says which comes first. */
export class AmbiguousDate extends BadRow {}

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/;
/** As JavaScript prints a date, after its offset. */
const ZONE_IN_WORDS = /(?<=[+-]\d{4}) \(.*\)$| \((?:utc|gmt)\)$/;
/** As `date` and Java print one. */
const YEAR_AFTER_CLOCK = /^(?<day>[a-z]+ \d\d?) (?<clock>\d\d:.*) (?<year>\d{4})$/;
const DAY_PART = /(?<day>\d\d?)(?:st|nd|rd|th|\.)?/.source;
const MONTH_PART = /(?<month>[a-z]{3})[a-z]*\.?/.source;
const YEAR_PART = /(?<year>\d{4}|\d\d)/.source;
const DAY_MONTH_YEAR = new RegExp(`^${DAY_PART}[ -]*${MONTH_PART},?[ -]*${YEAR_PART}$`);
const MONTH_DAY_YEAR = new RegExp(`^${MONTH_PART}[ -]*${DAY_PART},?[ -]${YEAR_PART}$`);
const IN_FIGURES = /^(\d\d?)([/.-])\s?(\d\d?)\2\s?(\d{4}|\d\d)\b/;

/** All that Excel saves of a time with fractions of a second. */
const CLIPPED = /^\d\d:\d\d[.,]\d$/;
/** As a spreadsheet saves a long number. It is then right to the day. */
const ROUNDED = /^\d[.,]\d{4,}e\+(?:09|12)$/;

/** Several of these patterns take more than linear time. */
const MAX_DATE_LENGTH = 200;

/** A spreadsheet counts days from here. */
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);

/** In milliseconds. What names no zone is in UTC. */
export function toTime(value: unknown, order: DateOrder | undefined): number | undefined {
  // As MongoDB exports it.
  const inner = isObject(value) ? value.$date : value;
  const bare = isObject(inner) ? inner.$numberLong : inner;
  const text = typeof bare === "number" ? String(bare) : toText(bare, "date")?.toLowerCase();
  if (text === undefined) {
    return undefined;
  }
  const time = Math.round(fromNumber(text) ?? fromWords(plainly(text), order));
  if (!(time >= 0 && time < Date.UTC(10_000, 0))) {
    throw unreadable(
      value,
      `${quoted(value)} is not a date that Foyer can read; write it like 2021-03-25`,
    );
  }
  return time;
}

/** Whether it names some time, even if it does not say which. */
export function isTime(value: unknown): boolean {
  try {
    return CLIPPED.test(String(value)) || toTime(value, "dmy") !== undefined;
  } catch (error) {
    // Its day may be the second figure, and its zone unknown.
    return (
      error instanceof BadValue &&
      (/time zone/.test(error.message) || orderShownBy(value) === "mdy")
    );
  }
}

/** Like 1961-03-25: the day as it is written, whatever its time and zone. */
export function toDay(text: string, order: DateOrder | undefined): string {
  const { date } = splitOffClock(plainly(text.trim().toLowerCase()));
  if (/^\d{4}-\d\d-\d\d$/.test(date)) {
    return date;
  }
  // An account was made in recent years, but this may be any day, such as a birthday.
  if ((calendarDay(date, order)?.[0] ?? 100) < 100) {
    throw new BadRow(`${quoted(text)} does not name its century; write it like 1961-03-25`);
  }
  const time = fromNumber(date) ?? fromWords(date, order);
  // What cannot be read stays as it is, for its reader to refuse.
  return Number.isNaN(time) ? text : new Date(time).toISOString().slice(0, 10);
}

/** The order that this value proves, if any. */
export function orderShownBy(value: unknown): DateOrder | undefined {
  const [, first, , second] = IN_FIGURES.exec(String(value).trim())?.map(Number) ?? [];
  if (Number(first) > 12) {
    return "dmy";
  }
  return Number(second) > 12 ? "mdy" : undefined;
}

function fromNumber(given: string): number | undefined {
  const text = ROUNDED.test(given) ? String(Number(given.replace(",", "."))) : given;
  const digits = /^(\d+)(?:\.\d+)?$/.exec(text)?.[1]?.length;
  const scales: Record<number, number> = { 9: SECOND, 10: SECOND, 12: 1, 13: 1, 16: 0.001 };
  if (digits === 5) {
    return SPREADSHEET_EPOCH + Number(text) * DAY;
  }
  const scale = digits && scales[digits];
  return scale ? Number(text) * scale : undefined;
}

function plainly(text: string): string {
  const spaced = text.replace(/\s+/g, " ");
  return (spaced.length > MAX_DATE_LENGTH ? "" : spaced)
    .replace(WEEKDAY, "")
    .replace(ZONE_IN_WORDS, "")
    .replace(YEAR_AFTER_CLOCK, "$<day> $<year> $<clock>");
}

function fromWords(text: string, order: DateOrder | undefined): number {
  const { date, sinceMidnight } = splitOffClock(text);
  const [year = 0, month = 0, day = 0] = calendarDay(date, order) ?? [];
  const fullYear = year < 100 ? year + (year < 70 ? 2000 : 1900) : year;
  const midnight = new Date(Date.UTC(fullYear, month - 1, day));
  const isReal = midnight.getUTCMonth() === month - 1 && midnight.getUTCDate() === day;
  return isReal ? midnight.getTime() + sinceMidnight : Number.NaN;
}

/** Year, month and day. */
function calendarDay(text: string, order: DateOrder | undefined): number[] | undefined {
  const yearFirst =
    /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) {
    return yearFirst.slice(1).map(Number);
  }
  const named = (DAY_MONTH_YEAR.exec(text) ?? MONTH_DAY_YEAR.exec(text))?.groups;
  if (named) {
    return [Number(named.year), MONTHS.indexOf(named.month ?? "") + 1, Number(named.day)];
  }
  const [whole, first, mark, second, year] = IN_FIGURES.exec(text) ?? [];
  if (whole !== text) {
    return undefined;
  }
  const isSame = Number(first) === Number(second);
  const known = order ?? orderShownBy(text) ?? (mark === "." || isSame ? "dmy" : undefined);
  if (!known) {
    throw new AmbiguousDate(
      `${text} can be day first or month first; give --dates dmy or --dates mdy`,
    );
  }
  return (known === "dmy" ? [year, second, first] : [year, first, second]).map(Number);
}
