import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { startFoyer } from "../support/foyer.ts";
import { importHere, signsIn } from "../support/import-here.ts";
import { BCRYPT, importInto } from "../support/imports.ts";
import { installOnOwnDatabase, openSession } from "../support/own-database.ts";
import { POSTGRES } from "../support/programs/postgres.ts";
import { provide } from "../support/programs/provide.ts";
import { codeAt } from "../support/totp.ts";

const [ADA, BOB] = [randomUUID(), randomUUID()];
const SECRET = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP";
const NAME = 'Ada "A\\L" Lovelace';
/** What a user typed into another table. */
const FORGED = "\n\\.\nCOPY auth.users (id, email) FROM stdin;\n1\tforged@example.com\n\\.\n";

async function supabaseLike(context) {
  const { url } = await installOnOwnDatabase(context);
  const query = await openSession(context, url);
  await query(`create schema auth; create schema app;
    create table app.comments (body text);
    create table public.users (id int, email text);
    create table auth.users (id uuid, aud text, email text, encrypted_password text,
      email_confirmed_at timestamptz, raw_user_meta_data jsonb, deleted_at timestamptz);
    create table auth.identities (user_id uuid, provider text, provider_id text);
    create table auth.mfa_factors (user_id uuid, factor_type text, status text, secret text);
    create function public.seed() returns void language sql as $$\nINSERT INTO auth.users (email) VALUES ('x');\n$$;
    insert into public.users values (1, 'other@example.com');
    insert into auth.users (id, email, deleted_at) values (gen_random_uuid(), 'gone@example.com', now());
    insert into auth.users (id) values ('${BOB}');
    insert into auth.identities values ('${ADA}', 'email', '${ADA}'), ('${BOB}', 'github', '42');
    insert into auth.mfa_factors values ('${ADA}', 'totp', 'verified', '${SECRET}')`);
  await query("insert into app.comments values ($1)", [FORGED]);
  await query(
    "insert into auth.users values ($1, 'authenticated', 'ada@example.com', $2, now(), $3)",
    [ADA, BCRYPT.hash, { full_name: NAME }],
  );
  const program = (name) => join(dirname(provide(POSTGRES)), name);
  return { program, dump: (...flags) => execFileSync(program("pg_dump"), [...flags, url]) };
}

test("a plain dump brings users, identities and second factors, and nothing else", async (context) => {
  const { dump } = await supabaseLike(context);
  const foyer = await startFoyer();
  expect(await importHere(foyer, String(dump("--quote-all-identifiers")))).toMatchObject({
    format: "supabase",
    remarks: [],
    report: [],
    accounts: [
      { accountID: BOB, identities: [{ provider: "github", subject: "42" }] },
      { accountID: ADA, name: NAME, emailVerified: expect.any(String) },
    ],
  });
  const code = codeAt(SECRET, foyer.clock.now());
  expect(await signsIn(foyer, "ada@example.com", BCRYPT.password)).toBe("totp_required");
  expect(await signsIn(foyer, "ada@example.com", BCRYPT.password, code)).toBe(true);

  const alone = await importHere(foyer, String(dump("--data-only", "--table=auth.users")));
  expect(alone.remarks).toEqual([expect.stringContaining("auth.mfa_factors")]);
});

test("any other dump is refused with a command, and that command gives one that is read", async (context) => {
  const { dump, program } = await supabaseLike(context);
  const { installation } = await startFoyer();
  const refusal = async (file) => {
    const { code, stdout, stderr } = await importInto(installation, file);
    expect([code, stdout]).toEqual([1, ""]);
    return stderr;
  };
  const flagsIn = (text, name) => [
    ...new RegExp(`${name} (.*?) --file`).exec(text)[1].split(" "),
    "--file=-",
  ];
  const isRead = async (file) =>
    expect((await importInto(installation, file, "--dry-run")).stdout).toContain("2 would be");

  await isRead(dump(...flagsIn(await refusal(dump("--column-inserts")), "pg_dump").slice(0, -1)));
  const input = dump("--format=custom");
  const flags = flagsIn(await refusal(input), "pg_restore");
  await isRead(execFileSync(program("pg_restore"), flags, { input }));

  expect(await refusal(dump("--schema-only"))).toContain("without the rows of auth.users");
  expect(await refusal(String(dump()).split("ada@example.com")[0])).toContain("cut short");
});
