import Koa from "koa";
import pg from "pg";

// The least that a token check can cost, if each makes its own query.

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 });
const statement = { name: "one", text: "select id, state from accounts where id = $1" };

new Koa()
  .use(async (ctx) => {
    const { rows } = await pool.query({ ...statement, values: [Number(ctx.querystring) || 1] });
    ctx.body = rows[0];
  })
  .listen(Number(process.env.PORT), "127.0.0.1");
