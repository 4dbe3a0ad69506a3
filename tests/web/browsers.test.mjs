// A short walk through the site in Firefox and in WebKit. WebKit needs a display, such as that of `xvfb-run`.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { ROOT, installed, require, serve } from "./browser.mjs";

const { server, address } = await serve();
after(() => server.close().closeAllConnections());

/** Both drivers get the same few methods. A line break in `type` is Enter. */
async function firefox() {
  const executablePath = installed("firefox-esr") ?? installed("firefox");
  const browser = await require("puppeteer-core").launch({ browser: "firefox", executablePath, defaultViewport: { width: 1366, height: 700 } });
  const page = await browser.newPage();
  return {
    go: url => page.goto(url),
    run: script => page.evaluate(script),
    click: selector => page.click(selector),
    type: text => page.keyboard.type(text),
    stop: () => browser.close(),
  };
}

async function webkit() {
  const { Builder, Key } = require("selenium-webdriver");
  const port = await require("selenium-webdriver/net/portprober").findFreePort("127.0.0.1");
  const service = spawn("WebKitWebDriver", [`--port=${port}`], { stdio: "ignore" });
  const url = `http://127.0.0.1:${port}`;
  await require("selenium-webdriver/http/util").waitForServer(url, 20_000);
  const driver = await new Builder().usingServer(url).withCapabilities({ browserName: "MiniBrowser" }).build();
  return {
    go: url => driver.get(url),
    run: script => driver.executeScript(`return ${script}`),
    click: css => driver.findElement({ css }).click(),
    type: text => driver.actions().sendKeys(text.replaceAll("\n", Key.RETURN)).perform(),
    stop: () => driver.quit().finally(() => service.kill()),
  };
}

async function walk({ go, run, click, type }) {
  const shows = async (selector, text) => {
    const read = () => run(`[...document.querySelectorAll("${selector}")].map(it => it.value ?? it.textContent).join(" ")`);
    for (let tries = 0; tries < 600 && !(await read()).includes(text); tries++) await pause(100);
    assert.ok((await read()).includes(text), `no ${text} in ${selector}: ${await read()}`);
  };
  await go(address);
  await shows("#position", "step 0 of 18");
  await click("[data-press=step]");
  await shows("#position", "step 1 of 18");
  await type("mmy note\n");
  await shows("#sentences", "my note");
  await click(".cm-line:last-child");
  await type("\n% typed\n");
  await go("about:blank");
  await go(address);
  await shows(".cm-content", "% typed");
  await shows("#sentences", "my note");

  await go("about:blank");
  await go(`${address}#${readFileSync(join(ROOT, "tests/saved/version-2.link"), "utf8").trim()}`);
  await shows("#stage", "~42");
  await click("#tab-values");
  await shows("svg text", "~21");
  await click("#share");
  await shows("#link", "#p=");
}

for (const launch of [firefox, webkit]) {
  test(`${launch.name} steps, keeps a program, opens a link and draws its values`, async () => {
    const browser = await launch();
    await walk(browser).finally(browser.stop);
  });
}
