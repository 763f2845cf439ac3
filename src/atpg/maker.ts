/** The stages of making a test. After a stop in any of them, it holds the patterns so far. */

import type { Context } from "../sat/solver.js";
import { plural } from "../support/words.js";
import type { Patterns } from "../tester/patterns.js";
import { Distinguisher } from "./distinguish.js";
import type { Graded } from "./grader.js";
import { Miter } from "./miter.js";
import { FREE, type Mode, type Pattern } from "./mode.js";
import { Packer } from "./packer.js";
import type { Plan } from "./plan.js";
import type { Tools } from "./verdicts.js";

/** Whether such a capture shows its fault hangs on the bits around it, so it is tried with others. */
const BREAKER_ROUNDS = 4;

export class TestMaker {
  progress = (): string => "";
  /** 1 for each fault that is proved untestable. */
  readonly untestable: Uint8Array;
  private readonly extra: Pattern[] = [];
  private packer?: Packer;
  private distinguisher?: Distinguisher;
  private graded?: Graded & { readonly table: Patterns };

  constructor(
    private readonly plan: Plan,
    private readonly tools: Tools,
  ) {
    const { untestable } = tools.verdicts;
    this.untestable = plan.beyond ? untestable.slice() : untestable;
  }

  private get patterns(): Pattern[] {
    return [this.packer?.patterns ?? [], this.extra, this.distinguisher?.patterns ?? []].flat();
  }

  async run(context: Context, distinguishes: boolean): Promise<void> {
    const { plan, tools } = this;
    const ordinary = await plan.grader.ordinary(context);
    const packer = new Packer(tools, ordinary, plan);
    this.packer = packer;
    this.progress = () =>
      packer.left > 0 ? `${plural(packer.left, "kind")} of fault to go` : "all faults decided; packing closer";
    await packer.run();
    if (plan.beyond) await this.proveBeyond(plan.beyond, context);
    await this.showBreakers(context);
    if (!distinguishes) return;
    const distinguisher = new Distinguisher(tools);
    const { logs } = await this.grade(context);
    this.distinguisher = distinguisher;
    this.progress = () => `${plural(distinguisher.left, "fault")} to tell from another`;
    await distinguisher.run(logs.classes(ordinary));
  }

  get count(): number {
    return this.patterns.length;
  }

  async grade(context: Context): Promise<Graded & { readonly table: Patterns }> {
    const { patterns, plan } = this;
    if (this.graded?.table.expected.vectors === patterns.length) return this.graded;
    this.progress = () => "checking them";
    const table = plan.tabulate(patterns);
    this.graded = { ...(await plan.grader.grade(table, context)), table };
    return this.graded;
  }

  private async proveBeyond(mode: Mode, context: Context): Promise<void> {
    using miter = new Miter(this.plan.grader.faults, mode, context);
    for (const [fault, isOutOfReach] of this.tools.verdicts.untestable.entries())
      if (isOutOfReach && !(await miter.separating(fault))) this.untestable[fault] = 1;
  }

  /** A fault that breaks the shifting only in rare states gets one of those, and a capture that shifts. */
  private async showBreakers(context: Context): Promise<void> {
    const { grader, anyCapture: mode } = this.plan;
    for (let round = 0; mode && grader.shifting && round < BREAKER_ROUNDS; round++) {
      using miter = new Miter(grader.faults, grader.shifting.mode, context);
      for (const fault of (await this.grade(context)).missedBreakers) {
        const { inputs } = (await miter.separating(fault)) as Pattern;
        const levelOf = (level: number, net: number): number =>
          level !== FREE ? level : inputs[net] !== FREE ? inputs[net] : this.tools.random.below(2);
        this.extra.push({ mode, inputs: mode.inputs.map(levelOf) });
      }
    }
  }
}
