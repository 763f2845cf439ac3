/** Runs Yosys, which cannot be stopped but by ending its thread. */

import { runYosysHere } from "../formats/rtl/yosys.js";
import { serve } from "../host/node/threads.js";

export default serve(runYosysHere);
