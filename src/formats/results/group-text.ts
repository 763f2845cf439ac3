import { type Group, isChoice } from "../../diagnosis/group.js";

/** `{a} × {b, c} × ({d} × {e} | {f} × {g})` */
export function groupText(group: Group, names: readonly string[]): string {
  const factors = group.map((factor) =>
    isChoice(factor)
      ? `(${factor.anyOf.map((member) => groupText(member, names)).join(" | ")})`
      : `{${factor.map((gate) => names[gate]).join(", ")}}`,
  );
  return factors.join(" × ");
}
