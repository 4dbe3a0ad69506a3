// The built site in headless Chromium, served from this machine.

import assert from "node:assert/strict";
import { accessSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { basename, delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SITE = readFileSync(join(ROOT, "target/site/index.html"));
export const require = createRequire(join(ROOT, ".ci/page/"));
/** The parts of the page that show the run. */
const RUN = "#views, #controls";

function exists(path) {
  try {
    accessSync(path);
    return true;
  } catch {
    return false;
  }
}

export function installed(program) {
  return process.env.PATH.split(delimiter).map(folder => join(folder, program)).find(exists);
}

/** `/slide` is a long page that frames the site under its own fragment. */
export async function serve(site = SITE) {
  const packed = gzipSync(site);
  const server = createServer(({ url }, response) => {
    const slide = `<iframe width=960 height=540></iframe><p style="height:3000px"><script>frames[0].location = "/" + location.hash</script>`;
    response.writeHead(200, { "Content-Type": "text/html", "Content-Encoding": "gzip" });
    response.end(url === "/slide" ? gzipSync(slide) : packed);
  });
  await new Promise(resolve => server.listen(0, "127.0.0.1", resolve));
  return { server, address: `http://127.0.0.1:${server.address().port}/` };
}

export async function start() {
  const { server, address } = await serve();
  const executablePath = process.env.CHROMIUM ?? installed("chromium");
  const browser = await require("playwright-core").chromium.launch({ executablePath, args: ["--disable-quic"] });
  /** A user who has never been there. `first` runs before the page's own script. */
  const visit = async (url = address, { first, ...options } = {}) => {
    const context = await browser.newContext({ viewport: { width: 1366, height: 700 }, ...options });
    if (first) await context.addInitScript(first);
    return new Tab(await context.newPage()).go(url);
  };
  return {
    address,
    visit,
    /** The same at the first example, or at one of `tests/programs`. */
    async newcomer(options, program) {
      const tab = await visit(address, options);
      await tab.shows("step 0 of 18");
      if (program) await tab.open([basename(program), readFileSync(join(ROOT, "tests/programs", program))]);
      if (program) await tab.shows(basename(program), "#files");
      return tab;
    },
    async stop() {
      await browser.close();
      server.close();
    },
  };
}

export class Tab {
  faults = [];
  requests = [];

  constructor(page) {
    this.page = page;
    page.on("pageerror", error => this.faults.push(String(error)));
    page.on("console", message => message.type() === "error" && this.faults.push(message.text()));
    page.on("request", request => /^(blob|data):/.test(request.url()) || this.requests.push(request.url()));
  }

  async go(url) {
    await this.page.goto(url);
    return this;
  }

  screen() {
    return this.page.locator(RUN).allInnerTexts().then(rows => rows.join("\n"));
  }

  async shows(text, selector = RUN) {
    const has = ([selector, text]) => [...document.querySelectorAll(selector)].some(it => it.textContent.includes(text));
    await this.page.waitForFunction(has, [selector, text]).catch(async () => {
      const complaint = await this.page.textContent("#complaint");
      assert.fail(`no ${text} in ${selector}\n${await this.screen()}\n${complaint}\n${this.faults}`);
    });
  }

  /** A word in angle brackets is the name of a key. */
  async keys(keys) {
    await this.page.focus("#stage");
    for (const [, name, text] of keys.matchAll(/<([\w+]+)>|([^<]+)/g)) {
      await (name ? this.page.keyboard.press(name) : this.page.keyboard.type(text));
    }
  }

  /** Waits until the worker has answered every order. */
  settled() {
    return this.page.waitForSelector("body:not(.is-busy)");
  }

  /** Waits until the editor marks a statement as the next to run. */
  runs(text) {
    return this.shows(text, ".cm-line.running-line");
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Replaces the editor's text. */
  async write(text) {
    await this.page.focus(".cm-content");
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(text);
  }

  open(...files) {
    const upload = ([name, bytes]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(bytes) });
    return this.page.setInputFiles("#chooser", files.map(upload));
  }

  async share() {
    await this.page.click("#share");
    await this.page.waitForSelector("#sharing[open]");
    const link = await this.page.inputValue("#link");
    await this.closeDialog();
    return link;
  }

  async closeDialog() {
    await this.page.keyboard.press("Escape");
    // The dialog gives the focus to the steps a moment after it has closed.
    await this.page.waitForSelector("#stage:focus-within");
  }

  async downloaded(cause) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), cause()]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }

  async download(selector) {
    await this.page.click("#download");
    return this.downloaded(() => this.page.click(selector));
  }

  async close() {
    assert.deepEqual(this.faults, []);
    await this.page.context().close();
  }
}
