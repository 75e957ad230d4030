import { randomUUID } from "node:crypto";
import { basic, PASSWORD } from "./api.ts";
import { linksIn, useLink } from "./mail.ts";

export function newPerson() {
  const username = `u_${randomUUID().slice(0, 13)}`;
  return { username, email: `${username}@example.com`, password: PASSWORD };
}

/** Has a username and a verified address, and so reaches every protocol. */
export async function newMember(foyer) {
  const person = newPerson();
  await foyer.postForm("/register", person);
  await useLink(foyer, (await linksIn(foyer, person.email, "verify"))[0]);
  const { token } = await PROTOCOLS.entrecode.signIn(foyer, person);
  return { ...person, token, id: (await checkToken(foyer, token)).accountID };
}

export async function checkToken(foyer, token) {
  return (await foyer.postForm("/checkAuthToken", { token })).json;
}

const nameOf = ({ username, email }) => username ?? email;

/** The five protocols behind one shape. A sign-up tells whether it made an account. */
export const PROTOCOLS = {
  entrecode: {
    keeps: ["email"],
    async signUp(foyer, { email, password }, more) {
      const { status } = await foyer.postJson("/auth/signup?clientID=shop", {
        email,
        password,
        ...more,
      });
      return status === 200;
    },
    async signIn(foyer, { email, username, password }, more) {
      const fields = { email: email ?? username, password, ...more };
      const { json } = await foyer.postJson("/auth/login?clientID=shop", fields);
      return { token: json.token, refusal: json.error };
    },
  },

  auth1: {
    keeps: ["email", "username"],
    async signUp(foyer, person, more) {
      const { json } = await foyer.postForm("/register", { ...person, ...more });
      return json.result?.startsWith("SUCCESS") ?? false;
    },
    async signIn(foyer, person, more) {
      const fields = { usernameOrEmail: nameOf(person), password: person.password, ...more };
      const { json } = await foyer.postForm("/login", fields);
      return { token: json.token?.tokenValue, refusal: json.token ? undefined : json.resultType };
    },
  },

  swiftarr: {
    keeps: ["username"],
    async signUp(foyer, { username, password }, more) {
      const { status } = await foyer.postJson("/api/v3/user/create", {
        username,
        password,
        ...more,
      });
      return status === 201;
    },
    async signIn(foyer, person, more = {}) {
      const credentials = basic(nameOf(person), person.password);
      const { json } = await foyer.postJson("/api/v3/auth/login", more, credentials);
      return { token: json.token, refusal: json.status };
    },
  },

  gorb: {
    keeps: ["email", "username"],
    async signUp(foyer, { username, email, password }, more) {
      const { status } = await foyer.postJson("/v1/register", {
        identifier: username,
        email,
        password,
        ...more,
      });
      return status === 200;
    },
    async signIn(foyer, { username, email, password }, more) {
      const { json } = await foyer.postJson("/v1/login", {
        identifier: username,
        email,
        password,
        ...more,
      });
      return { token: json.access_token, refusal: json.reason };
    },
  },

  signal: {
    keeps: ["username"],
    async signUp(foyer, { username, password }, more) {
      const { status } = await foyer.postJson("/auth/register.json", {
        username,
        password,
        ...more,
      });
      return status === 200;
    },
    async signIn(foyer, person, more) {
      const fields = { username: nameOf(person), password: person.password, ...more };
      const { json } = await foyer.postJson("/auth/login.json", fields);
      return { token: json.token, refusal: json.reason ?? json.error };
    },
  },
};
