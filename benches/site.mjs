// Measures the site beside the native binary. `.ci/build/website.py` and `cargo build --release` come first.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { ROOT, SITE, start } from "../tests/web/browser.mjs";

const RUNS = 11;
const FIB = join(ROOT, "benches/programs/fib.oz");
const median = times => times.sort((one, other) => one - other)[times.length >> 1];

/** The page's clock when the screen comes to have a text. `key` is pressed first. */
function once(page, text, key) {
  const wait = ([text, key]) =>
    new Promise(resolve => {
      const [grid, start] = [document.getElementById("grid"), key ? performance.now() : 0];
      const look = () => grid.textContent.includes(text) && resolve(performance.now() - start);
      new MutationObserver(look).observe(grid, { childList: true, subtree: true });
      if (key) document.querySelector(`[data-key=${key}]`).click();
      look();
    });
  return page.evaluate(wait, [text, key]);
}

const { visit, stop } = await start();
const [loads, steps, browser, native] = [[], [], [], []];
for (let run = 0; run < RUNS; run++) {
  const tab = await visit();
  loads.push(await once(tab.page, "step 0 of"));
  steps.push(await once(tab.page, "step 1 of", "ArrowRight"));
  // From opening the file, since the screen records ahead before End is pressed.
  const opened = performance.now();
  await tab.open(["fib.oz", readFileSync(FIB)]);
  await once(tab.page, "fib.oz");
  await once(tab.page, "finished", "End");
  browser.push(performance.now() - opened);
  await tab.close();
  const started = performance.now();
  spawnSync(join(ROOT, "target/release/ozstep"), ["run", FIB]);
  native.push(performance.now() - started);
}
await stop();
console.log(`${SITE.length} bytes, ${gzipSync(SITE).length} compressed`);
console.log(`first screen after ${median(loads).toFixed(0)} ms, a step in ${median(steps).toFixed(0)} ms`);
console.log(`fib.oz in ${median(browser).toFixed(0)} ms, ${(median(browser) / median(native)).toFixed(1)} times ozstep run's time`);
