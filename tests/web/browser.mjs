// The built site in headless Chromium, served from this machine.

import assert from "node:assert/strict";
import { accessSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SITE = readFileSync(join(ROOT, "target/site/index.html"));
const { chromium } = createRequire(join(ROOT, ".ci/page/"))("playwright-core");

function exists(path) {
  try {
    accessSync(path);
    return true;
  } catch {
    return false;
  }
}

/** `/slide` is a page that frames the site under its own fragment. */
export async function start() {
  const packed = gzipSync(SITE);
  const server = createServer(({ url }, response) => {
    const slide = `<iframe width=960 height=540></iframe><script>frames[0].location = "/" + location.hash</script>`;
    response.writeHead(200, { "Content-Type": "text/html", "Content-Encoding": "gzip" });
    response.end(url === "/slide" ? gzipSync(slide) : packed);
  });
  await new Promise(resolve => server.listen(0, "127.0.0.1", resolve));
  const installed = process.env.PATH.split(delimiter).map(folder => join(folder, "chromium")).find(exists);
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? installed, args: ["--disable-quic"] });
  const address = `http://127.0.0.1:${server.address().port}/`;
  return {
    address,
    /** A user who has never been there. */
    async visit(url = address, options = {}) {
      const context = await browser.newContext({ viewport: { width: 1366, height: 700 }, ...options });
      return new Tab(await context.newPage()).go(url);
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
    return this.page.locator("#grid > div").allTextContents().then(rows => rows.join("\n"));
  }

  async shows(text, selector = "#grid") {
    const has = ([selector, text]) => document.querySelector(selector)?.textContent.includes(text);
    await this.page.waitForFunction(has, [selector, text]).catch(async () => {
      const complaint = await this.page.textContent("#complaint");
      assert.fail(`no ${text} in ${selector}\n${await this.screen()}\n${complaint}\n${this.faults}`);
    });
  }

  /** A word in angle brackets is the name of a key. */
  async keys(keys) {
    await this.page.focus("#keys");
    for (const [, name, text] of keys.matchAll(/<([\w+]+)>|([^<]+)/g)) {
      await (name ? this.page.keyboard.press(name) : this.page.keyboard.type(text));
    }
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
    await this.page.keyboard.press("Escape");
    return link;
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
