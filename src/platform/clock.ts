/** Milliseconds since the epoch, the unit of every time in the code and in the database. */
export interface Clock {
  now(): number;
}

export const systemClock: Clock = { now: () => Date.now() };

export const SECOND: number = 1000;
export const MINUTE: number = 60 * SECOND;
export const HOUR: number = 60 * MINUTE;
export const DAY: number = 24 * HOUR;

/** As JWTs and OAuth count time. */
export function toSeconds(milliseconds: number): number {
  return Math.floor(milliseconds / SECOND);
}

export function toIsoTime(time: number): string;
export function toIsoTime(time: number | null): string | null;
export function toIsoTime(time: number | null): string | null {
  return time === null ? null : new Date(time).toISOString();
}
