/** Locates the defects of batches of devices. */

import { deviceIn, type Lot, type Parcel } from "../diagnosis/parcels.js";
import { serve } from "../host/node/threads.js";
import { examine, type LocateOptions, locatorFor } from "../locate/locate.js";
import type { LocateResult, Locator } from "../locate/result.js";

let locator: Locator | undefined;

export default serve(async (parcels: Parcel[], lot: Lot & { settings: LocateOptions }, signal) => {
  locator ??= locatorFor(lot.circuit, lot.settings);
  const replies: (LocateResult | undefined)[] = [];
  const options = { ...lot.settings, signal: signal as AbortSignal };
  // The calling thread will meet an error too, in its turn.
  for (const parcel of parcels)
    replies.push(
      await examine(locator, deviceIn(parcel, lot), options).then(
        ([result]) => result,
        () => undefined,
      ),
    );
  return replies;
});
