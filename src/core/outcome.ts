/** An expected "no". Each protocol maps every reason to a code of its own; faults are thrown. */
export type Refusal<Reason extends string, Details = unknown> = {
  ok: false;
  reason: Reason;
} & Details;

export type Success<Value = unknown> = { ok: true } & Value;

export function refuse<const Reason extends string>(reason: Reason): Refusal<Reason>;
export function refuse<const Reason extends string, Details extends object>(
  reason: Reason,
  details: Details,
): Refusal<Reason, Details>;
export function refuse(reason: string, details?: object): Refusal<string> {
  return { ok: false, reason, ...details };
}

/** One refusal per reason, so that a `switch` narrows it. */
export type Refusals<Reason extends string> = Reason extends unknown ? Refusal<Reason> : never;
