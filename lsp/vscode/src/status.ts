/** The status bar item: the verdicts of the file in view, or why there are none. */

import * as vscode from "vscode";
import { FileStatus } from "./protocol";
import { ServerState } from "./server";

interface Look {
  text: string;
  tooltip: string;
  command?: string;
}

const WITHOUT_SERVER: Record<Exclude<ServerState, "running">, Look> = {
  untrusted: {
    text: "$(shield) Hilbert: restricted",
    tooltip: "hilc runs only in a trusted workspace",
    command: "workbench.trust.manage",
  },
  "not found": {
    text: "$(error) Hilbert: hilc not found",
    tooltip: "Look for hilc again",
    command: "hilbert.restartServer",
  },
  starting: { text: "$(loading~spin) Hilbert", tooltip: "Starting hilc" },
  stopped: {
    text: "$(error) Hilbert: stopped",
    tooltip: "Restart the server. Its log is under Output: Hilbert",
    command: "hilbert.restartServer",
  },
};

export function showStatus(item: vscode.StatusBarItem, state: ServerState, file?: FileStatus) {
  const look = state === "running" ? lookOf(file) : WITHOUT_SERVER[state];
  item.text = look.text;
  item.tooltip = look.tooltip;
  item.command = look.command;
  item.show();
}

function lookOf(file?: FileStatus): Look {
  const results = { tooltip: "Show results", command: "hilbert.showResults" };
  if (file?.solving) {
    const text = "$(loading~spin) Hilbert: solving";
    return { text, tooltip: "Cancel solving", command: "hilbert.cancelSolving" };
  }
  if (file?.errors) {
    const text = `$(error) Hilbert: ${file.errors} ${file.errors === 1 ? "error" : "errors"}`;
    return { text, tooltip: "Show problems", command: "workbench.actions.view.problems" };
  }
  if (!file?.goals.length) return { text: "Hilbert", ...results };
  const counts = new Map<string, number>();
  for (const { status } of file.goals) counts.set(status, (counts.get(status) ?? 0) + 1);
  const tally = [...counts].map(([status, count]) => `${count} ${status}`).join(", ");
  return { text: `$(${iconOf([...counts.keys()])}) Hilbert: ${tally}`, ...results };
}

function iconOf(statuses: string[]): string {
  const only = (...allowed: string[]) => statuses.every((status) => allowed.includes(status));
  if (statuses.includes("checking")) return "loading~spin";
  if (only("proved")) return "check";
  if (only("proved", "fitted")) return "graph-scatter";
  return only("proved", "fitted", "missing", "stale") ? "circle-large-outline" : "warning";
}
