import type { ReactNode } from "react";
import { auth } from "../auth";
import { signInWithFoyer, signOutOfBoth } from "./actions";

interface Props {
  searchParams: Promise<{ error?: string }>;
}

export default async function Home({ searchParams }: Props): Promise<ReactNode> {
  const [session, { error }] = await Promise.all([auth(), searchParams]);
  return (
    <main>
      <h1>Blog</h1>
      {session?.user ? (
        <form action={signOutOfBoth}>
          <p>
            Signed in as <strong>{session.user.email}</strong>.
          </p>
          <p>Your account's ID is {session.user.id}.</p>
          <button type="submit">Sign out</button>
        </form>
      ) : (
        <form action={signInWithFoyer}>
          {error && <p role="alert">The sign-in failed. The server's log says why.</p>}
          <p>You are not signed in.</p>
          <button type="submit">Sign in</button>
        </form>
      )}
    </main>
  );
}
