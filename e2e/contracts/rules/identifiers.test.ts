import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { newEmail, PASSWORD, tally, times } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { expectProblem } from "../../support/problems.ts";

const foyer = useFoyer();
const lookUp = async (email) =>
  (await foyer.get(`/auth/email?email=${encodeURIComponent(email)}`)).json;

test.each([
  [" Ada@Example.COM ", "ada@example.com"],
  ["a@bücher.example", "a@xn--bcher-kva.example"],
  ["b@XN--BCHER-KVA.example", "B@BÜCHER.example"],
  ["rene\u0301@example.com", "RENÉ@example.com"],
])("%j and %j are one account in every flow", async (typed, other) => {
  expect(await lookUp(other)).toEqual({ email: other, available: true });
  const { id } = await foyer.newAccount({ email: typed });

  expect(await lookUp(other)).toEqual({ email: other, available: false });
  expectProblem(await foyer.signUp(other), 403, 1351);
  const tokens = [
    (await foyer.signIn(other)).json.token,
    (await foyer.postForm("/auth/login?clientID=shop", { email: other, password: PASSWORD })).sent
      .token,
    (await foyer.submitPage("/auth/login?clientID=shop", { email: other, password: PASSWORD })).sent
      .token,
  ];
  for (const token of tokens) {
    expect(decodeJwt(token)).toMatchObject({ sub: id, email: typed.trim() });
  }
});

test("plus-tags and dots make another address", async () => {
  for (const email of ["ab@example.com", "a.b@example.com", "ab+c@example.com"]) {
    expect((await lookUp(email)).available).toBe(true);
    expect(decodeJwt((await foyer.newAccount({ email })).token).email).toBe(email);
  }
});

test("an address with SQL in it is stored as text", async () => {
  const account = await foyer.newAccount({ email: "o'hara'--?%_@example.com" });
  expect((await foyer.readAccount(account)).json.email).toBe(account.email);
  expect((await lookUp("%@example.com")).available).toBe(true);
});

test("of parallel sign-ups with one address, one wins", async () => {
  const email = newEmail();
  const responses = await times(12, (index) =>
    foyer.signUp(index % 2 ? email : email.toUpperCase()),
  );
  expect(tally(responses.map(({ json }) => json.error ?? "token"))).toEqual({
    token: 1,
    email_unavailable: 11,
  });
});
