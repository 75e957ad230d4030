/** Every row of every table, as text. */
export async function dumpDatabase(db) {
  const tables =
    db.client.dialect === "postgresql"
      ? await db("pg_tables").whereRaw("schemaname = current_schema()").pluck("tablename")
      : await db("sqlite_master").where({ type: "table" }).pluck("name");
  return JSON.stringify(await Promise.all(tables.sort().map((table) => db(table).select())));
}
