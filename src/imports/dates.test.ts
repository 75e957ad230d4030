import { expect, test } from "vitest";
import { toTime } from "./dates.ts";

test.each([
  "2021-03-25T14:30:00Z",
  "2021-03-25T14:30:00.000000+00:00",
  "2021-03-25 16:30:00+02",
  "2021-03-25 14:30",
  "2021-03-25 15:30:00 CET",
  "2021-03-25 15:30:00 +0100 CET",
  "2021/3/25 10:30 AM EDT",
  "25.03.2021 15:30 MEZ",
  "3/25/21, 2:30\u202fPM",
  "25-Mar-2021 14:30",
  "25th March 2021 at 2:30pm",
  "March 25, 2021 2:30 PM UTC",
  "Thu, 25 Mar 2021 14:30:00 GMT",
  "Thu Mar 25 2021 20:00:00 GMT+0530 (India Standard Time)",
  "Thu Mar 25 2021 15:30:00 GMT+0100 (Mitteleuropäische Normalzeit)",
  "Thu Mar 25 14:30:00 UTC 2021",
  "2021-03-25 17:30:00 +0300 +03",
  "2021-03-25 14:30 (UTC)",
  "Mar-25-2021 3:30 p.m. GMT+1",
  "25.03.2021, 14:30 Uhr",
  "1616682600",
  1616682600000,
  { $date: "2021-03-25T14:30:00Z" },
])("%j is read", (written) => {
  expect(toTime(written, undefined)).toBe(Date.UTC(2021, 2, 25, 14, 30));
});

test.each([
  ["2021-03-25 20:00 IST", "the time zone IST is unknown or ambiguous"],
  ["2021-03-25 10:30 AMT", "the time zone AMT"],
  ["2021-03-25 14:30 +99:99", "is not a date"],
  ["2021-03-25 14:30 (Pacific Time)", "is not a date"],
  ["2021-03-25 25:00", "is not a date"],
  ["March 2021", "is not a date"],
  ["30 Feb 2021", "is not a date"],
  ["03/04/2021", "day first or month first"],
])("%s is refused", (written, cause) => {
  expect(() => toTime(written, undefined)).toThrow(cause);
});
