/** Lays out schematics. */

import { serve } from "../host/node/threads.js";
import { layOutHere } from "../report/schematic/layout.js";

export default serve(layOutHere);
