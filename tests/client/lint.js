// Checks an OpenAPI document against Redocly's recommended rules. A warning fails too.
import { createConfig, lint } from "@redocly/openapi-core";

const config = await createConfig({ extends: ["recommended"] });
const problems = await lint({ ref: process.argv[2], config });
for (const { ruleId, message, location } of problems) {
  console.error(`${location[0].pointer}: ${message} (${ruleId})`);
}
process.exitCode = problems.length > 0 ? 1 : 0;
