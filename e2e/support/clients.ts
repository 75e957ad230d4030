export const CALLBACK = "https://shop.example/signed-in";
export const BACKEND_SECRET = "a:secret with colons, and ümlauts";

const client = (clientID, more = {}) => ({ clientID, callbackURL: CALLBACK, ...more });
const delivering = (clientID, tokenMethod, more) =>
  client(clientID, { config: { tokenMethod }, ...more });

export const CLIENTS = [
  client("shop", { name: "Shop", origins: ["https://www.shop.example"] }),
  client("with-query", { callbackURL: `${CALLBACK}?next=%2Fcart+1&flag#/home` }),
  client("brief", { tokenLifetime: 60 }),
  client("backend", { secret: BACKEND_SECRET }),
  client("no-password", { config: { disableStrategies: ["password"] } }),
  client("no-passkey", { config: { disableStrategies: ["passkey"] } }),
  client("no-facebook", { config: { disableStrategies: ["facebook"] } }),
  client("markup", { name: '<b>"Bold" & Co</b>', logoURL: "https://cdn.example/logo.png" }),
  delivering("by-cookie", "cookie"),
  delivering("by-named-cookie", "cookie", { cookieName: "sid", cookieDomain: "shop.example" }),
  delivering("by-body", "body"),
  delivering("by-all", ["query", "cookie", "body"]),
  { clientID: "rest", admin: true },
];
