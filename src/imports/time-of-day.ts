import { HOUR, MINUTE, SECOND } from "../platform/clock.ts";
import { BadValue } from "./record.ts";

/** In hours. Names like CST and IST stand for several zones, and are left out. */
const ZONES = new Map(
  Object.entries({
    z: 0,
    utc: 0,
    gmt: 0,
    wet: 0,
    west: 1,
    cet: 1,
    cest: 2,
    mez: 1,
    mesz: 2,
    eet: 2,
    eest: 3,
    jst: 9,
    aest: 10,
    aedt: 11,
    est: -5,
    edt: -4,
    cdt: -5,
    mst: -7,
    mdt: -6,
    pst: -8,
    pdt: -7,
  }),
);

const CLOCK = new RegExp(
  [
    /(?:t|,? (?:at )?)/,
    /(?<hours>\d\d?):(?<minutes>\d\d)(?::(?<seconds>\d\d)(?:[.,](?<fraction>\d+))?)?/,
    /(?: ?(?<half>[ap])\.?m\.?(?![a-z])| uhr)?/,
    / ?(?<zone>[a-z]{1,5})?/,
    / ?(?:(?<sign>[+-])(?<offsetHours>[01]?\d)(?::?(?<offsetMinutes>[0-5]\d))?)?/,
    // Go prints the zone once more.
    /(?: [a-z]{3,5}| [+-]\d+)?$/,
  ]
    .map(({ source }) => source)
    .join(""),
);

type Parts = Record<string, string | undefined>;

/** Takes lower case and single spaces. `sinceMidnight` is in UTC, and NaN for a time that is none. */
export function splitOffClock(text: string): { date: string; sinceMidnight: number } {
  const clock = CLOCK.exec(text);
  return {
    date: text.slice(0, clock?.index),
    sinceMidnight: clock?.groups ? localTime(clock.groups) - offsetOf(clock.groups) : 0,
  };
}

function localTime({ hours, minutes, seconds = "0", fraction = "", half }: Parts): number {
  if (Number(hours) > (half ? 12 : 24) || Number(minutes) > 59 || Number(seconds) > 60) {
    return Number.NaN;
  }
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  const milliseconds = Number(fraction.padEnd(3, "0").slice(0, 3));
  return hour * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND + milliseconds;
}

function offsetOf({ zone = "utc", sign, offsetHours, offsetMinutes = "0" }: Parts): number {
  if (sign) {
    return (sign === "-" ? -1 : 1) * (Number(offsetHours) * HOUR + Number(offsetMinutes) * MINUTE);
  }
  const hours = ZONES.get(zone);
  if (hours === undefined) {
    throw new BadValue(
      `the time zone ${zone.toUpperCase()} is unknown or ambiguous; write an offset like +05:30`,
    );
  }
  return hours * HOUR;
}
