import { bearer } from "../../support/api.ts";
import { alsoByBackend, door } from "./door.ts";
import { appToken, auth1Token, gorbTokens } from "./password-doors.ts";

/** A check, for each way in which a token can be under a client's limits. */
function checkDoors(name, route, knock, { takesBackend = true } = {}) {
  const check = { kind: "check", routes: [route], knock };
  const ofNoClient = door(name, {
    ...check,
    protocol: "auth1",
    hasClient: false,
    prepare: auth1Token,
  });
  return [
    ...(takesBackend ? alsoByBackend(ofNoClient) : [ofNoClient]),
    door(`${name}, with the client's token`, { ...check, prepare: appToken }),
    door(`${name}, with a token that a backend got`, {
      ...check,
      protocol: "auth1",
      prepare: (visit) => auth1Token(visit, undefined, visit.asBackend()),
    }),
  ];
}

const gorbRefresh = {
  kind: "refresh",
  routes: ["POST /v1/refresh"],
  protocol: "gorb",
  knock: async ({ api }, { refresh_token }, headers) =>
    (await api.postJson("/v1/refresh", { refresh_token }, headers)).json.access_token,
};

export const TOKEN_DOORS = [
  ...alsoByBackend(
    door("gorb's refresh", { ...gorbRefresh, hasClient: false, prepare: gorbTokens }),
  ),
  door("gorb's refresh, with a token that a backend got", {
    ...gorbRefresh,
    prepare: (visit) => gorbTokens(visit, visit.asBackend()),
  }),

  ...checkDoors("/checkAuthToken", "POST /checkAuthToken", async ({ api }, token, headers) => {
    return (await api.postJson("/checkAuthToken", { token }, headers)).json.valid;
  }),
  ...checkDoors("the account resource", "GET /account", async (visit, token, headers) => {
    const path = `/account?accountID=${visit.account.uuid}&token=${token}`;
    return (await visit.api.get(path, headers)).status === 200;
  }),
  ...checkDoors(
    "whoami",
    "GET /api/v3/user/whoami",
    async ({ api }, token) => (await api.get("/api/v3/user/whoami", bearer(token))).json.userID,
    { takesBackend: false },
  ),

  door("Auth1's reset token", {
    kind: "machine",
    routes: ["POST /getPasswordResetToken"],
    protocol: undefined,
    sendsSecret: true,
    prepare: (visit) => visit.changeClient({ admin: true }),
    knock: async ({ api, username, asBackend }) =>
      (await api.postJson("/getPasswordResetToken", { username }, asBackend())).json.token,
  }),
];
