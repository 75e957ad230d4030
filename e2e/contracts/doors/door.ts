/**
 * A way in which a token is issued, refreshed or checked.
 *
 * - `kind` is what the visitor shows there. The rules give their verdicts by it.
 * - `prepare` gets that, before the rule is imposed.
 * - `knock` shows it, and returns something truthy if the door opened.
 * - `routes`, `grantType`, `protocol` and `method` are what the door claims in the code.
 */
export function door(name, traits) {
  return {
    name,
    protocol: "entrecode",
    method: "password",
    /** Whether the visit's client has a say: it is named, it authenticates, or the token is its. */
    hasClient: true,
    sendsSecret: false,
    /** Whether a step that lacks its answer leads to a page, instead of refusing. */
    isBrowser: false,
    prepare: () => undefined,
    ...traits,
  };
}

/** The door, and the same with a backend's Basic credentials, which `knock` gets as headers. */
export function alsoByBackend(plain) {
  return [
    { ...plain, knock: (visit, held) => plain.knock(visit, held, {}) },
    {
      ...plain,
      name: `${plain.name}, by a backend`,
      hasClient: true,
      sendsSecret: true,
      knock: (visit, held) => plain.knock(visit, held, visit.asBackend()),
    },
  ];
}
