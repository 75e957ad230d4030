import fc from "fast-check";

const KNOWN_TRAPS = fc.constantFrom(
  "",
  " ",
  "\0",
  "\r\n",
  "%",
  "'",
  "?",
  "\\?",
  ":a",
  "\ud800",
  "__proto__",
  "-1",
  "1e99",
  "9".repeat(30),
  "0000-00-00",
  "a".repeat(3000),
);

/** What tends to break a parser, a query or a header. */
export const oddText = fc.oneof(KNOWN_TRAPS, fc.string({ unit: "binary" }));
