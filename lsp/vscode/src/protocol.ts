/** What the server offers beyond the Language Server Protocol. docs/editors.md describes it. */

import { NotificationType, RequestType } from "vscode-languageclient/node";

export const LANGUAGE = "hilbert";

export interface FileStatus {
  uri: string;
  solving: boolean;
  errors: number;
  goals: { name: string; status: string }[];
}

export const STATUS = new NotificationType<FileStatus>("hilbert/status");

export const REPORT = new RequestType<{ uri: string; goal?: string }, { html: string }, void>(
  "hilbert/report",
);
