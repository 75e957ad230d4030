import { createInvites } from "../../src/core/features/administration/create-invites.ts";
import { createVerifiedAccount } from "../../src/core/features/administration/create-verified-account.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { bearer, holderOf, newEmail, PASSWORD } from "./api.ts";

export async function newAdmin(foyer) {
  const email = newEmail();
  await createVerifiedAccount(foyer.core, OPERATOR, {
    email,
    password: PASSWORD,
    permissions: ["*"],
  });
  const { token } = (await foyer.signIn(email)).json;
  return { ...holderOf(token), password: PASSWORD, ...callerWith(foyer, token) };
}

/** Calls the resources with a token. */
export function callerWith(foyer, token) {
  const send = (method) => (path, body) =>
    foyer.request(path, {
      method,
      body: body && JSON.stringify(body),
      headers: { "content-type": "application/json", ...bearer(token) },
    });
  return { get: send("GET"), post: send("POST"), put: send("PUT"), delete: send("DELETE") };
}

export async function newInvite({ core }) {
  return (await createInvites(core, OPERATOR, { count: 1 })).invites[0].code;
}
