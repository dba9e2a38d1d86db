// Runs each SQL statement of a JSON list on standard input, and prints a JSON list of their rows.
import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";

// Parquet support is built in, so nothing has to be downloaded.
const database = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
const connection = await database.connect();
const results = [];
for (const sql of JSON.parse(readFileSync(0, "utf8"))) {
  results.push((await connection.runAndReadAll(sql)).getRowObjectsJson());
}
console.log(JSON.stringify(results));
