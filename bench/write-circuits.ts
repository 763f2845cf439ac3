/** Writes the generated circuits of `circuits/` anew: `npm run circuits`. */
import { writeFileSync } from "node:fs";
import { SHIPPED } from "./lib/generators.js";

for (const [name, generate] of Object.entries(SHIPPED)) writeFileSync(`circuits/${name}.bench`, generate());
