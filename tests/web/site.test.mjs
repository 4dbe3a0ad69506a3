// The site, as a user drives it. `.ci/build/website.py` and `cargo build` come first.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { deflateSync, gzipSync } from "node:zlib";
import { ROOT, SITE, Tab, start } from "./browser.mjs";

const { address, visit, newcomer, stop } = await start();
const scratch = mkdtempSync(join(tmpdir(), "ozstep-"));
after(() => stop().then(() => rmSync(scratch, { recursive: true })));

const WAITING = "declare X\n{Show before}\n{Show X*2}\n";
const linkTo = json => `${address}#p=${deflateSync(json).toString("base64url")}`;

function saved(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

function native(...words) {
  const options = { encoding: "utf8", maxBuffer: 1 << 30, env: { LC_ALL: "C.UTF-8" } };
  return spawnSync(join(ROOT, "target/debug/ozstep"), words, options).stdout;
}

test("it is one small file that asks for nothing else", async () => {
  assert.ok(gzipSync(SITE).length < 2_000_000);
  const tab = await newcomer();
  await tab.keys("<ArrowRight> <PageDown>");
  await tab.shows("step 3 of");
  await tab.page.click("[data-press=end]");
  await tab.shows("larger₁ = 9");
  assert.deepEqual(tab.requests, [address]);
  await tab.close();
});

test("a program is typed, stepped, fed and shared, and its link opens at the same place", async () => {
  const tab = await newcomer();
  await tab.write(WAITING);
  await tab.shows("= before");
  await tab.keys("smit waits<Enter>fX = ~21<Enter>");
  await tab.shows("branch 1");
  await tab.keys("<End>2");
  await tab.shows("~42");
  await tab.shows("Calls");
  const other = await visit(await tab.share());
  await other.shows("~42");
  assert.equal(await other.screen(), await tab.screen());
  await other.keys("[");
  await other.shows("it waits");
  await Promise.all([tab.close(), other.close()]);
});

test("a link works in a frame, and on a projector", async () => {
  const tab = await newcomer();
  await tab.keys(":7<Enter>V");
  await tab.page.waitForSelector("#editor", { state: "hidden" });
  const slide = await visit((await tab.share()).replace("/#", "/slide#"));
  const frame = slide.page.frameLocator("iframe");
  await frame.locator("#stage", { hasText: "ST = [" }).waitFor();
  await frame.locator("[data-press=step]").click();
  await frame.locator("#position", { hasText: "step 8" }).waitFor();
  await Promise.all([tab.close(), slide.close()]);
});

test("the sample of a link still opens, and Back returns to it", async () => {
  const tab = await visit(`${address}#${readFileSync(join(ROOT, "tests/saved/version-2.link"), "utf8").trim()}`);
  await tab.shows("~42");
  await tab.keys("[");
  await tab.shows("it waits");
  await tab.page.selectOption("#programs", "example:max");
  await tab.shows("step 0 of 18");
  await tab.page.goBack();
  await tab.shows("~42");
  await tab.close();
});

test("faults are marked as they are typed, and the place is kept across them", async () => {
  const tab = await newcomer();
  await tab.write("{Show one}\n{Show two}\n");
  await tab.shows("= one");
  await tab.keys("nn");
  await tab.runs("{Show two}");
  await tab.write("{Show 'é😀'#Missing}\n{Show one}\n{Show two}\n");
  await tab.shows("Missing", ".cm-lintRange-error");
  assert.equal(await tab.page.textContent(".cm-lintRange-error"), "Missing");
  await tab.shows("`Missing` is not declared");
  await tab.write("{Show zero}\n{Show one}\n{Show two}\n{Show 1 div 0}");
  await tab.runs("{Show two}");
  await tab.shows("1 div 0", ".cm-lintRange-error");
  await tab.keys("e");
  // The class `cm-focused` would not do, since it stays for a moment after the editor has lost the focus.
  await tab.page.waitForSelector(".cm-content:focus");
  await tab.page.keyboard.type("%");
  await tab.shows("%{Show two}", ".cm-line");
  await tab.write("declare X=(\ndeclare {Show sound}");
  await tab.shows("Skip code with errors");
  await tab.keys("<Enter><End>");
  await tab.shows("Show prints sound");
  await tab.page.click("#options summary");
  await tab.page.uncheck("#switch-keep_going");
  await tab.shows("Skip code with errors");
  await tab.close();
});

test("what was typed survives a reload, a link and an example", async () => {
  const link = await newcomer().then(tab => tab.share().finally(() => tab.close()));
  const tab = await newcomer();
  await tab.write("{Show mine}");
  await tab.page.reload();
  await tab.shows("= mine");
  await tab.keys(" mmy note<Enter>");
  await tab.page.waitForTimeout(1000);
  await tab.go(link);
  await tab.shows("step 0 of 18");
  await tab.write("{Show theirs}");
  await tab.page.waitForURL(address);
  await tab.page.reload();
  await tab.shows("= theirs");
  await tab.page.selectOption("#programs", "example:division");
  await tab.shows("division.lis", "#files");
  await tab.page.selectOption("#programs", { label: "program.oz" });
  await tab.shows("= mine");
  await tab.shows("my note");
  const second = await new Tab(await tab.page.context().newPage()).go(address);
  await second.shows("= mine");
  await second.write("{Show both}");
  await tab.shows("{Show both}", ".cm-content");
  await second.keys("<End>");
  await second.shows("step 4 of 4");
  await tab.keys("<Home>mfrom the first<Enter>");
  await second.page.waitForSelector("#marks [title$='from the first']");
  // Each has kept its session by now.
  await tab.page.waitForTimeout(1000);
  assert.deepEqual([await tab.page.textContent("#position"), await second.page.textContent("#position")], ["step 0 of 4", "step 4 of 4"]);
  await tab.close();
});

test("a new program takes the keys, and is not left unasked if it cannot be stored", async () => {
  const tab = await newcomer();
  await tab.page.evaluate(() => {
    for (let size = 1 << 22; size > 0; size >>= 1) {
      try {
        localStorage.setItem(`filler ${size}`, "x".repeat(size));
      } catch {
        continue;
      }
    }
  });
  await tab.page.selectOption("#programs", "new:oz");
  await tab.page.keyboard.type("{Show precious}");
  await tab.shows("= precious");
  await tab.shows("cannot keep your program", "#complaint");
  const asked = tab.page.waitForEvent("dialog").then(dialog => dialog.dismiss());
  await tab.page.selectOption("#programs", "example:race");
  await asked;
  assert.equal(await tab.page.textContent(".cm-content"), "{Show precious}");
  await tab.close();
});

test("a program that fills the browser's stack is kept, and costs no other its bookmarks", async () => {
  const tab = await newcomer();
  await tab.keys(" mmy note<Enter>");
  await tab.shows("max.oz", "#drafts");
  await tab.open(["sum.oz", `{Show ${"1+".repeat(50_000)}1}`]);
  await tab.shows("nested too deeply", "#complaint");
  await tab.shows("sum.oz", "#files");
  await tab.keys(" ");
  await tab.write("{Show alive}");
  await tab.shows("= alive");
  assert.ok(await tab.page.isHidden("#complaint"));
  await tab.page.selectOption("#programs", { label: "max.oz" });
  await tab.shows("my note");
  await tab.close();
});

test("a bad link gets a message, and text from a link stays text", async () => {
  const tab = await newcomer();
  const good = await tab.share();
  for (const [link, message] of [
    [good.slice(0, -9), "is damaged"],
    [`${address}#%%%`, "is damaged"],
    [linkTo("[1]"), "This link is"],
    [linkTo(" ".repeat(50_000_000)), "holds more than"],
    [`${address}#p=${"A".repeat(600_000)}`, "holds more than"],
    [linkTo('{"format": "ozreplay", "version": 99}'), "newer ozstep"],
  ]) {
    await tab.go("about:blank").then(() => tab.go(link));
    await tab.shows(message, "#complaint");
    await tab.shows("step 0 of 18");
  }
  const markup = "<img src=x onerror=alert(1)></script>";
  const place = { branch: 0, at: { step: 0 } };
  const files = [{ name: `${markup}.oz`, text: `{Show '${markup}'}` }];
  const notes = { branches: [], bookmarks: [{ place, note: markup }], position: place };
  await tab.go(linkTo(JSON.stringify({ format: "ozreplay", version: 2, files, options: {}, ...notes })));
  await tab.shows(markup);
  await tab.shows(markup, "#files");
  assert.equal(await tab.page.locator("img[src=x]").count(), 0);
  await tab.close();
});

test("endless, huge and deeply nested programs leave the tab alive", async () => {
  const tab = await newcomer();
  await tab.write("declare proc {Count N} {Count N+1} end {Count 0}");
  await tab.shows("Count");
  await tab.keys("<End>");
  await tab.shows("Running: step");
  await tab.keys("<Escape>");
  await tab.shows("Cancelled");
  await tab.write("declare fun {Deep N} if N*N==2 then 0 else 1+{Deep N+1} end end {Show {Deep 0}}");
  await tab.shows("Deep");
  await tab.keys("<End>");
  await tab.shows("memory limit");
  await tab.keys("<Home>");
  await tab.write(`{Show ${"(".repeat(5000)}1${")".repeat(5000)}}`);
  await tab.shows("deeper than the limit");
  // It is slow to refuse.
  await tab.open(["slow.oz", Array.from({ length: 100_000 }, (_, number) => `declare X={Show Free${number}}`).join("\n")]);
  await tab.shows("slow.oz", "#files");
  await tab.write("{Show again}");
  await tab.shows("= again");
  await tab.close();
});

test("files are opened or dropped, in any encoding and with what they insert", async () => {
  const tab = await newcomer();
  const main = Buffer.from("\ufeffdeclare\r\n\\insert 'z.oz'\r\n{Show {Twice 21}}\r\n", "utf16le");
  await tab.open(["z.oz", "fun {Twice N} N*2 end"], ["main.oz", main]);
  await tab.shows("main.oz", "#files");
  await tab.keys("<End>");
  await tab.shows("Show prints 42");
  await tab.page.click("#files >> text=z.oz");
  await tab.write("fun {Twice N} N*3 end");
  await tab.shows("Show prints 63");
  await tab.open(["photo.oz", "\0\0\0"]);
  await tab.shows("photo.oz is a binary file", "#complaint");
  await tab.open(["old.ozreplay", readFileSync(join(ROOT, "tests/saved/version-1.ozreplay"))]);
  await tab.shows("branch");
  const dataTransfer = await tab.page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["x := 6 * 7"], "dropped.lis"));
    return transfer;
  });
  await tab.page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await tab.shows("dropped.lis", "#files");
  await tab.page.reload();
  await tab.shows("x := 6 * 7");
  await tab.close();
});

test("replays and hand-outs are those of the command", async () => {
  const tab = await newcomer();
  for (const name of readdirSync(join(ROOT, "tests/programs")).filter((it) => it.endsWith(".oz"))) {
    const path = join(ROOT, "tests/programs", name);
    await tab.open([name, readFileSync(path)]);
    await tab.shows(name, "#files");
    assert.equal((await tab.download("[data-format=markdown]")).text, native("trace", path, "--format=markdown"));
  }
  await tab.keys(":9<Enter>mnine<Enter>");
  const replay = await tab.downloaded(() => tab.keys("W<Enter>"));
  assert.equal(replay.name, "two-sums.ozreplay");
  assert.equal((await tab.download("[data-format=replay]")).text, replay.text);
  await tab.page.click("#download");
  await tab.page.check("#only-bookmarks");
  const { name, text } = await tab.downloaded(() => tab.page.click("[data-format=latex]"));
  assert.deepEqual([name, text], ["two-sums.tex", native("trace", saved(replay.name, replay.text), "--bookmarks", "--format=latex")]);
  assert.match(text, /nine/);
  await tab.close();
});

test("an answer is checked, and its verdict goes when the answer or the program changes", async () => {
  const tab = await newcomer();
  const answers = name => readFileSync(join(ROOT, "tests/cases/answers", name), "utf8");
  await tab.write(answers("exercises/power.oz"));
  await tab.page.click("#check");
  for (const [name, verdict] of [["power-adds.oz", "answer.oz: wrong"], ["power-right.oz", "answer.oz: right"]]) {
    await tab.page.fill("#answer", answers(name));
    await tab.page.click("#judge");
    await tab.shows(verdict, "#verdict");
  }
  await tab.page.type("#answer", " ");
  assert.equal(await tab.page.textContent("#verdict"), "");
  await tab.page.click("#judge");
  await tab.shows("answer.oz: right", "#verdict");
  await tab.closeDialog();
  await tab.write(answers("exercises/shadow.oz"));
  assert.equal(await tab.page.textContent("#verdict"), "");
  tab.page.once("dialog", replacing => replacing.accept());
  await tab.open(["states.txt", answers("states-right.txt")]);
  await tab.page.click("#judge");
  await tab.shows("states.txt: right", "#verdict");
  await tab.close();
});

test("a long hand-out shows its progress and can be cancelled, while the steps go on", async () => {
  const tab = await newcomer();
  await tab.write("declare fun {Fib N} if N<2 then N else {Fib N-1}+{Fib N-2} end end {Show {Fib 20}}");
  await tab.shows("Fib");
  await tab.page.click("#download");
  await tab.page.click("[data-format=html]");
  await tab.page.waitForFunction(() => /step [1-9]/.test(document.getElementById("exported").textContent));
  await tab.button("Step").click();
  await tab.shows("step 1 of");
  await tab.button("Cancel").click();
  assert.ok(await tab.page.isHidden("#exporting"));
  await tab.close();
});

test("a worker that does not start gets a message", async () => {
  const broken = () => {
    const Real = Worker;
    globalThis.Worker = class extends Real {
      constructor() {
        super(URL.createObjectURL(new Blob(["this is no script"])));
      }
    };
  };
  const missing = () => delete globalThis.Worker;
  for (const first of [broken, missing]) {
    const tab = await visit(address, { first });
    await tab.shows("cannot start", "#complaint");
    assert.ok(await tab.button("Load the page again").isVisible());
    await tab.page.context().close();
  }
});

test("the browser is asked to keep a program, and the user is told that it may not", async () => {
  const first = () => void (navigator.storage.persist = async () => (document.body.dataset.asked = "yes"));
  const tab = await newcomer({ first });
  assert.ok(await tab.page.isHidden("#kept"));
  await tab.write("{Show mine}");
  await tab.page.waitForSelector("[data-asked]");
  await tab.button("Download a copy to be safe.").click();
  assert.equal((await tab.downloaded(() => tab.page.click("#source"))).text, "{Show mine}");
  await tab.close();
});

test("the sample of the page's storage still opens", async () => {
  const tab = await newcomer();
  const stored = JSON.parse(readFileSync(join(ROOT, "tests/saved/version-2.storage.json"), "utf8"));
  await tab.page.evaluate(all => (Object.assign(localStorage, all), sessionStorage.clear()), stored);
  await tab.page.reload();
  await tab.shows("~42");
  await tab.shows("branch 1");
  assert.equal(await tab.page.inputValue("#answer"), "my answer");
  await tab.keys("[");
  await tab.shows("it waits");
  await tab.close();
});

test("the page that it saves of itself works offline", async () => {
  const tab = await newcomer();
  const copy = pathToFileURL(saved("ozstep.html", (await tab.download("#itself")).text)).href;
  const offline = await visit(copy, { offline: true });
  await offline.shows("step 0 of 18");
  await offline.write("{Show 6*7}");
  await offline.keys("<End>");
  await offline.shows("Show prints 42");
  assert.deepEqual(offline.requests, [copy]);
  await Promise.all([tab.close(), offline.close()]);
});

test("an exported page takes brackets typed with Option or AltGr", async () => {
  const tab = await newcomer();
  await tab.keys(":3<Enter>ma<Enter>:9<Enter>mb<Enter>");
  await tab.go(pathToFileURL(saved("max.html", (await tab.download("[data-format=html]")).text)).href);
  const steps = [];
  for (const key of ["Home", "Alt+]", "Control+Alt+]", "Control+["]) {
    await tab.page.keyboard.press(key);
    steps.push(await tab.page.inputValue("[type=range]"));
  }
  assert.deepEqual(steps, ["0", "3", "9", "9"]);
  await tab.close();
});

test("an exported page opens a folded value at a click", async () => {
  const page = native("trace", saved("list.oz", "declare Xs = {List.number 1 30 1}"), "--format=html", "--last");
  const tab = await visit(`${pathToFileURL(saved("list.html", page)).href}#step-0/values`);
  const fifteen = tab.page.locator("#diagram text", { hasText: /^15$/ });
  await tab.page.waitForSelector(".folded");
  assert.equal(await fifteen.count(), 0);
  await tab.page.click(".folded");
  assert.equal(await fifteen.count(), 1);
  await tab.close();
});
