/** What `locate` found in source as SARIF 2.1.0, by which editors and CI pages mark lines. */

import type { StatementKind } from "../circuit/site.js";
import type { LocateResult } from "../locate/result.js";
import { defectVerdict } from "./defects.js";
import { statementStory, statementText } from "./statements.js";

const RULES: Readonly<Record<StatementKind, string>> = {
  assignment: "The value of an assignment may be wrong",
  condition: "A condition, a selector or a label may be wrong",
  connection: "What is wired to a port may be wrong",
  constant: "The value of a parameter may be wrong",
  missing: "A block may lack an assignment",
};
const WARNED_RANKS = 5;

/** Square brackets would mean a link. */
const message = (text: string): { text: string } => ({ text: text.replace(/[\\[\]]/g, "\\$&") });

const uriOf = (file: string): string =>
  (file.startsWith("/") ? "file://" : "") + file.split("/").map(encodeURIComponent).join("/");

export function sarifOf(results: readonly LocateResult[], rowWord: string, version: string): object {
  const findings = results.flatMap(({ device, defects }) =>
    defects.flatMap(({ candidates }, i) =>
      candidates.map((candidate) => {
        const { kind, rank, score, source } = candidate;
        const { file = "", line, endLine, column } = source ?? {};
        const which = `Suspect ${rank}${defects.length > 1 ? ` of defect ${i + 1}` : ""} for ${device}`;
        const region = { startLine: line, startColumn: column, endLine: kind === "missing" ? line : endLine };
        return {
          ruleId: kind,
          level: rank <= WARNED_RANKS ? "warning" : "note",
          rank: Number((100 * score).toFixed(2)),
          message: message(`${which}: ${statementText(candidate)}\n${statementStory(candidate, rowWord)}`.trimEnd()),
          locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } }],
        };
      }),
    ),
  );
  const notifications = results.flatMap((result) =>
    [defectVerdict(result), ...result.notes].map((text) => ({
      level: "note",
      message: message(`${result.device}: ${text}`),
    })),
  );
  const rules = Object.entries(RULES).map(([id, text]) => ({ id, shortDescription: { text } }));
  const executionSuccessful = results.every(({ status }) => status === "complete");
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "circdiag", version, rules } },
        invocations: [{ executionSuccessful, toolExecutionNotifications: notifications }],
        columnKind: "utf16CodeUnits",
        results: findings,
      },
    ],
  };
}
