import { basic, bearer } from "../../support/api.ts";
import { enrolTotp } from "../../support/totp.ts";
import { cookiesIn } from "../browsers.ts";
import { browserOf, newMember, tokenFor } from "./people.ts";
import { must } from "./steps.ts";

/** An access token of each protocol, one that has ended, a browser session and a gorb family. */
export async function writeTokens(foyer) {
  const { token, ...owner } = await newMember(foyer, "holder");
  const { username, password } = owner;
  const post = async (...request) => (await must(200, foyer.postJson(...request))).json;

  const ended = await tokenFor(foyer, owner);
  await must(204, foyer.postJson("/auth/logout?clientID=shop", {}, bearer(ended)));
  const access = {
    entrecode: token,
    auth1: (await post("/login", { username, password })).token.tokenValue,
    swiftarr: (await post("/api/v3/auth/login", {}, basic(username, password))).token,
    gorb: (await post("/v1/login", { identifier: username, password })).access_token,
    signal: (await post("/auth/login.json", { username, password })).token,
  };
  const { userId } = await post("/checkAuthToken", { token });
  const cookies = cookiesIn(await browserOf(foyer, owner));
  return { owner: { ...owner, userId }, access, ended, cookies, family: await writeFamily(foyer) };
}

async function writeFamily(foyer) {
  const { id, username, password, token } = await newMember(foyer, "refresher");
  const code = await enrolTotp(foyer, token);
  const deviceName = "Laptop";
  const fields = { identifier: username, password, totpCode: code(), device_name: deviceName };
  const { refresh_token } = (await must(200, foyer.postJson("/v1/login", fields))).json;
  const { json } = await must(200, foyer.postForm("/v1/refresh", { refresh_token }));
  return {
    id,
    deviceName,
    totpSecret: code.secret,
    spent: refresh_token,
    refresh: json.refresh_token,
    access: json.access_token,
  };
}
