// Measures the site beside the native binary, and beside another build of the site if that file is named.
// `.ci/build/website.py` and `cargo build --release` come first.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { ROOT, SITE, serve, start } from "../tests/web/browser.mjs";

const RUNS = 11;
const STEPS = 15;
const FIB = join(ROOT, "benches/programs/fib.oz");
const median = times => times.sort((one, other) => one - other)[times.length >> 1];

/** The milliseconds until the page has laid out a text: from a click on a button, or else from the start of loading. */
function once(page, text, button) {
  const wait = ([text, button]) =>
    new Promise(resolve => {
      const [main, start] = [document.querySelector("main"), button ? performance.now() : 0];
      const look = () => {
        if (!main.textContent.includes(text)) return;
        observer.disconnect();
        main.getBoundingClientRect();
        resolve(performance.now() - start);
      };
      const observer = new MutationObserver(look);
      observer.observe(main, { childList: true, subtree: true });
      if (button) [...document.querySelectorAll("button")].find(it => it.textContent.startsWith(button)).click();
      look();
    });
  return page.evaluate(wait, [text, button]);
}

async function measure({ address, times }) {
  const tab = await visit(address);
  times["the first screen"].push(await once(tab.page, "step 0 of"));
  for (let step = 1; step <= STEPS; step++) {
    await tab.page.waitForTimeout(50);
    times[step === 1 ? "the first step" : "a later step"].push(await once(tab.page, `step ${step} of`, "Step"));
  }
  // From opening the file, since the screen records ahead before End is pressed.
  const opened = performance.now();
  await tab.open(["fib.oz", readFileSync(FIB)]);
  await once(tab.page, "step 0 of");
  await once(tab.page, "finished", "End");
  times["fib.oz"].push(performance.now() - opened);
  await tab.close();
}

const { visit, stop } = await start();
const sites = [];
for (const bytes of [SITE, ...process.argv.slice(2, 3).map(path => readFileSync(path))]) {
  const times = { "the first screen": [], "the first step": [], "a later step": [], "fib.oz": [] };
  sites.push({ ...(await serve(bytes)), times });
}
const native = [];
for (let run = 0; run < RUNS; run++) {
  for (const site of sites) await measure(site);
  const started = performance.now();
  spawnSync(join(ROOT, "target/release/ozstep"), ["run", FIB]);
  native.push(performance.now() - started);
}
await stop();
sites.forEach(({ server }) => server.close());

const [own, other] = sites;
console.log(`${SITE.length} bytes, ${gzipSync(SITE).length} compressed`);
for (const [what, times] of Object.entries(own.times)) {
  const ratio = other ? `, ${(median(times) / median(other.times[what])).toFixed(2)} times the other site's time` : "";
  console.log(`${what}: ${median(times).toFixed(1)} ms${ratio}`);
}
console.log(`fib.oz takes ${(median(own.times["fib.oz"]) / median(native)).toFixed(1)} times ozstep run's time`);
