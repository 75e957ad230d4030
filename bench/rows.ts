// The kinds of request that are measured, and what each has to reach.

export type RowName =
  | "login"
  | "opaque-login"
  | "hosted-login"
  | "check"
  | "forward-auth"
  | "account"
  | "page"
  | "userinfo"
  | "introspection"
  | "client-credentials"
  | "jwt-access-token"
  | "refresh"
  | "code-flow";

/** What Foyer's rate is divided by: its own in another row, better-auth's, or the row's limit. */
export type Yardstick = "check" | "login" | "better-auth" | "limit";

export interface Row {
  label: string;
  connections: number;
  atLeast?: Partial<Record<Yardstick, number>>;
}

export const ROWS: Record<RowName, Row> = {
  login: { label: "JSON login", connections: 16, atLeast: { limit: 0.93, "better-auth": 1.35 } },
  "opaque-login": { label: "JSON login, opaque token", connections: 16, atLeast: { limit: 0.93 } },
  "hosted-login": { label: "Hosted login", connections: 16, atLeast: { login: 0.97 } },
  check: { label: "Token check", connections: 64, atLeast: { limit: 1, "better-auth": 18 } },
  "forward-auth": { label: "Forward auth", connections: 64, atLeast: { check: 0.8 } },
  account: { label: "`GET /account`", connections: 64, atLeast: { check: 0.5 } },
  page: { label: "Sign-in page", connections: 64, atLeast: { check: 0.6 } },
  userinfo: { label: "Userinfo", connections: 64, atLeast: { check: 0.5 } },
  introspection: { label: "Introspection", connections: 64, atLeast: { check: 0.4 } },
  "client-credentials": {
    label: "Client credentials, opaque",
    connections: 64,
    atLeast: { check: 0.35 },
  },
  "jwt-access-token": {
    label: "Client credentials, JWT",
    connections: 64,
    atLeast: { limit: 0.6 },
  },
  refresh: { label: "Refresh", connections: 16 },
  "code-flow": { label: "Code flow, signed in", connections: 16 },
};

export const ROW_NAMES = Object.keys(ROWS) as RowName[];
