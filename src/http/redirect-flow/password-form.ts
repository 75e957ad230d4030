import { z } from "zod";
import type { Core } from "../../core/core.ts";
import type { SignedIn } from "../../core/sign-in/complete-sign-in.ts";
import { type SignInRefusal, signIn } from "../../core/sign-in/sign-in.ts";
import { type SignUpRefusal, type SignUpRequest, signUp } from "../../core/sign-up/sign-up.ts";
import type { Context } from "../context.ts";
import { type BadBody, type BadField, readBodyFields, readFields, text } from "../input/fields.ts";
import { visitorOf } from "../visitor.ts";
import type { Flow } from "./flow.ts";

// A client's form, a program and the hosted page post the same fields to the same routes.
// They differ only in how they are answered.

export type PasswordFormRefusal = SignInRefusal | SignUpRefusal | BadField | BadBody;

const credentialFields = z.object({ email: text.optional(), password: text.optional() });
const inviteField = z.object({ invite: text.optional() });

export async function submitSignIn(
  core: Core,
  ctx: Context,
  { client }: Flow,
): Promise<SignedIn | PasswordFormRefusal> {
  const credentials = readBodyFields(ctx, credentialFields);
  if (!credentials.ok) {
    return credentials;
  }
  return signIn(core, { ...credentials.fields, client, visitor: await visitorOf(core, ctx) });
}

export async function submitSignUp(
  core: Core,
  ctx: Context,
  flow: Flow,
  signedIn: Pick<SignUpRequest, "token" | "isTokenFromLink">,
): Promise<SignedIn | PasswordFormRefusal> {
  const credentials = readBodyFields(ctx, credentialFields);
  if (!credentials.ok) {
    return credentials;
  }
  const invite = readFields(ctx, inviteField, ["query", "body"]);
  if (!invite.ok) {
    return invite;
  }
  const visitor = await visitorOf(core, ctx);
  return signUp(core, { ...credentials.fields, ...invite.fields, ...flow, ...signedIn, visitor });
}
