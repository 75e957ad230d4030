"use server";

import { redirect } from "next/navigation";
import { auth, FOYER_URL, signIn, signOut } from "../auth";

export async function signInWithFoyer(): Promise<void> {
  await signIn("foyer", { redirectTo: "/" });
}

/** Auth.js ends only its own session. Foyer's would sign the next visitor in without a password. */
export async function signOutOfBoth(): Promise<void> {
  const session = await auth();
  await signOut({ redirect: false });
  const query = new URLSearchParams({
    client_id: "blog",
    post_logout_redirect_uri: `${process.env.AUTH_URL}/`,
    ...(session && { id_token_hint: session.idToken }),
  });
  redirect(`${FOYER_URL}/oidc/logout?${query}`);
}
