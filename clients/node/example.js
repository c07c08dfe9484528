// Solve a problem and print the result: node example.js URL PROBLEM.json [SECONDS]
import { readFile } from "node:fs/promises";
import { Client } from "./client.js";

const [url, path, seconds = "1"] = process.argv.slice(2);
try {
  if (!path) throw new Error("usage: node example.js URL PROBLEM.json [SECONDS]");
  const client = new Client(url, { apiKey: process.env.SHEETSHOP_API_KEY });
  const problem = JSON.parse(await readFile(path, "utf8"));
  const onProgress = ({ generation, front }) => console.error(`generation ${generation}: ${front.length} on the front`);
  console.log(JSON.stringify(await client.solve(problem, { timeLimit: `${seconds}s` }, { onProgress })));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
