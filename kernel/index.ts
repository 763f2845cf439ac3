export { aggressors } from "./aggressors";
export { branches, placeBranches } from "./branches";
export { beginGains, brokenIn, gains, mendedIn, placeGains, weigh } from "./gains";
export { bestInversions, placeInversions, someInversionExplains } from "./inversions";
export {
  before,
  fanin,
  faninStart,
  fanout,
  fanoutStart,
  forceOf,
  forces,
  inputCount,
  lanes,
  live,
  marks,
  op,
  probeCount,
  probeNets,
  probeOf,
  reach,
  readings,
  scratch,
  size,
  stride,
  touched,
  values,
  waiting,
} from "./memory";
export {
  holdsReadings,
  propagate,
  rollBack,
  schedule,
  simulate,
  steps,
  touchedCount,
  trial,
  wrongBits,
} from "./simulate";
export {
  beginStates,
  dealStates,
  forceGates,
  holdNets,
  holdReadings,
  keepSurvivors,
  placeStates,
  planLanes,
  sources,
  survivors,
} from "./states";
export { ternary } from "./ternary";
export { countTraces } from "./trace";
export { areBits, pack, spell, unpack } from "./transpose";
