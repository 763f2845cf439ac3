/** Goes before the worker's script, in a page that takes source. */

import { runYosysHere } from "../formats/rtl/yosys.js";

Object.assign(globalThis, { runYosys: runYosysHere });
