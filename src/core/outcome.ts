/** Why a request is refused, broadly. Every protocol has an answer for each category. */
export type Category =
  | "invalid"
  | "unauthenticated"
  | "forbidden"
  | "not_found"
  | "conflict"
  | "throttled"
  | "unavailable"
  | "internal";

export type Success<Value = unknown> = { ok: true } & Value;

/** An expected "no". Faults are thrown instead. */
export interface Refusal {
  ok: false;
  reason: string;
  category: Category;
  /** One sentence for a developer, the same in every API. */
  message: string;
}

/** A function, where the refusal carries details. */
type Sentence = string | ((details: never) => string);
type Sentences = Partial<Record<Category, Record<string, Sentence>>>;

type DetailsOf<Given> = Given extends (details: infer Details) => string ? Details : unknown;

/** All the refusals of a table, as a union that `reason` narrows. */
type RefusalsIn<Table> = {
  [Group in keyof Table]: {
    [Reason in keyof Table[Group]]: Refusal & { reason: Reason } & DetailsOf<Table[Group][Reason]>;
  }[keyof Table[Group]];
}[keyof Table];

type Details<Refused> = Omit<Refused, keyof Refusal>;

export interface Refuse<Refused extends Refusal> {
  <Reason extends Refused["reason"]>(
    reason: Reason,
    ...details: keyof Details<Extract<Refused, { reason: Reason }>> extends never
      ? []
      : [Details<Extract<Refused, { reason: Reason }>>]
  ): Extract<Refused, { reason: Reason }>;

  /** Whether an outcome is this refusal, so that its details can be read. */
  is<Reason extends Refused["reason"]>(
    outcome: { ok: boolean } | undefined,
    reason: Reason,
  ): outcome is Extract<Refused, { reason: Reason }>;
}

/** The refusals that a function from `defineRefusals` makes: all, or those with these reasons. */
export type RefusalOf<Refusing, Reason = string> =
  Refusing extends Refuse<infer Refused> ? Extract<Refused, { reason: Reason }> : never;

/** Takes each reason's sentence, grouped by category, and returns the function that refuses. */
export function defineRefusals<Table extends Sentences>(
  table: Table,
): Refuse<RefusalsIn<Table> & Refusal> {
  const definitions = new Map(
    Object.entries(table).flatMap(([category, sentences]) =>
      Object.entries(sentences).map(([reason, sentence]) => [reason, { category, sentence }]),
    ),
  );
  const refuse = (reason: string, details?: never): object => {
    const { category, sentence } = definitions.get(reason) ?? {};
    const message = typeof sentence === "function" ? sentence(details as never) : sentence;
    return Object.assign({ ok: false, reason, category, message }, details);
  };
  const is = (outcome: Partial<Refusal> | undefined, reason: string): boolean =>
    outcome?.reason === reason;
  return Object.assign(refuse, { is }) as never;
}
