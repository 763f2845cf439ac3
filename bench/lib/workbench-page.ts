/** The workbench in Chromium, opened from disk with the network off. */

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";

export class WorkbenchPage {
  /** Uncaught errors, and requests for anything but the page's own data. There should be none. */
  readonly troubles: string[] = [];

  private constructor(readonly page: Page) {}

  static async open(browser: Browser, path: string): Promise<WorkbenchPage> {
    const page = await (await browser.newContext({ offline: true, viewport: { width: 1400, height: 900 } })).newPage();
    const [opened, address] = [new WorkbenchPage(page), pathToFileURL(path).href];
    page.on("pageerror", ({ message }) => opened.troubles.push(message));
    page.on("console", (message) => message.type() === "error" && opened.troubles.push(message.text()));
    page.on(
      "request",
      (request) =>
        request.url() !== address && !request.url().startsWith("blob:") && opened.troubles.push(request.url()),
    );
    page.setDefaultTimeout(100_000);
    await page.goto(address);
    return opened;
  }

  click(name: string): Promise<void> {
    return this.page.getByRole("button", { name, exact: true }).first().click();
  }

  choose(paths: readonly string[]): Promise<void> {
    return this.page.getByLabel(/Choose files/).setInputFiles([...paths]);
  }

  /** Does something that asks a question, and waits until the work on it has begun and ended. */
  async after(action: () => Promise<unknown>): Promise<void> {
    await this.page.evaluate(() => {
      const ended = new Promise<void>((resolve) => {
        let hasBegun = false;
        new MutationObserver(() => {
          const isBusy = document.querySelector("progress") !== null;
          if (hasBegun && !isBusy) resolve();
          hasBegun ||= isBusy;
        }).observe(document.body, { subtree: true, childList: true });
      });
      Object.assign(window, { ended });
    });
    await action();
    await this.page.evaluate("ended");
  }

  async download(name: string): Promise<string> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.click(`Download ${name}`)]);
    return readFileSync(await file.path(), "utf8");
  }
}
