/** The results beside the editor: the server's report, in a view that can run and load nothing. */

import * as path from "node:path";
import * as vscode from "vscode";
import { Server } from "./server";

const NO_RESULTS = `<!doctype html>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'">
<p>Results appear here while a .hil file is open and hilc is running.</p>`;

export class ResultsPanel {
  private view: vscode.WebviewPanel | undefined;
  private subject: { file: vscode.Uri; goal?: string } | undefined;
  private requests = 0;

  constructor(private readonly server: Server) {}

  get file(): vscode.Uri | undefined {
    return this.view && this.subject?.file;
  }

  /** Shows all the file's goals, or only the one named. */
  show(file: vscode.Uri, goal?: string): void {
    this.subject = { file, goal };
    if (this.view) this.view.reveal(undefined, true);
    else this.view = this.create();
    void this.refresh();
  }

  /** Turns an open panel to the file that the user has turned to. */
  follow(file: vscode.Uri): void {
    if (!this.view || this.shows(file)) return;
    this.subject = { file };
    void this.refresh();
  }

  shows(file: vscode.Uri): boolean {
    return this.file?.toString() === file.toString();
  }

  async refresh(): Promise<void> {
    if (!this.view || !this.subject) return;
    const { file, goal } = this.subject;
    const request = ++this.requests;
    // If the request fails, the old page must go: it may call proved what no longer is.
    const html = await this.server.report(file, goal).catch(() => undefined);
    if (request === this.requests) this.paint(goal ?? path.basename(file.fsPath), html);
  }

  dispose(): void {
    this.view?.dispose();
  }

  private paint(title: string, html = NO_RESULTS): void {
    if (!this.view) return;
    this.view.title = `Results: ${title}`;
    this.view.webview.html = html;
  }

  private create(): vscode.WebviewPanel {
    const view = vscode.window.createWebviewPanel(
      "hilbert.results",
      "Results",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: false, enableFindWidget: true, localResourceRoots: [] },
    );
    view.onDidDispose(() => (this.view = undefined));
    return view;
  }
}
