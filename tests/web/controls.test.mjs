// The editor, the panes and the controls of the site, with a mouse, a keyboard and a finger.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { require, start } from "./browser.mjs";

const { visit, newcomer, stop } = await start();
after(stop);

const AXE = readFileSync(require.resolve("axe-core/axe.min.js"), "utf8");
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

const editorText = tab => tab.page.locator(".cm-line").allTextContents().then(lines => lines.join("\n"));
const pane = (tab, name) => tab.page.getByRole("group", { name });

/** Moves a finger from one point to another. */
async function swipe(tab, from, to) {
  const devtools = await tab.page.context().newCDPSession(tab.page);
  const touch = (type, touchPoints) => devtools.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", [from]);
  for (let share = 0.1; share < 1.05; share += 0.1) {
    await touch("touchMove", [{ x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share }]);
  }
  await touch("touchEnd", []);
}

test("the editor colours and indents Oz and LIS, and its tabs are 8 columns wide", async () => {
  const tab = await newcomer();
  await tab.page.selectOption("#programs", "new:oz");
  await tab.page.keyboard.type("fun {F X}\ncase X\nof nil then &%\n[] _ then\ninner % end\nend\nend\n{F nil _}");
  assert.equal(await editorText(tab), "fun {F X}\n   case X\n   of nil then &%\n   [] _ then\n      inner % end\n   end\nend\n{F nil _}");
  assert.deepEqual(await tab.page.locator(".cm-line .faint").allTextContents(), ["% end"]);
  await tab.write("a\tskip\n        skip\n\tskip");
  const lefts = await tab.page.locator(".cm-line .accent").evaluateAll(all => all.map(it => it.getBoundingClientRect().left));
  assert.ok(lefts.length === 3 && Math.max(...lefts) - Math.min(...lefts) < 1, String(lefts));
  await tab.page.selectOption("#programs", "new:lis");
  await tab.page.keyboard.type("while x < 2 do\nx := x + 1 -- od\nod");
  assert.equal(await editorText(tab), "while x < 2 do\n   x := x + 1 -- od\nod");
  assert.deepEqual(await tab.page.locator(".cm-line .accent").allTextContents(), ["while", "do", "od"]);
  await tab.close();
});

test("the source stands once, and its gutter takes breakpoints", async () => {
  const tab = await newcomer({}, "search-tree.oz");
  const source = tab.page.getByText("fun {Build Ks T}").filter({ visible: true });
  await tab.page.locator(".cm-lineNumbers").getByText("13", { exact: true }).click();
  await tab.page.waitForSelector(".signs .stop");
  await tab.button("Run to breakpoint").click();
  await tab.runs("case T of leaf then 0");
  assert.equal(await source.count(), 1);
  await tab.button("Hide editor").click();
  await pane(tab, "Source").waitFor();
  assert.equal(await source.count(), 1);
  await tab.close();
});

test("the slider is dragged, and has the bookmarks", async () => {
  const tab = await newcomer();
  await tab.keys(":5<Enter>mfive<Enter>");
  const { x, y, width, height } = await tab.page.locator("#slider").boundingBox();
  await tab.page.mouse.move(x + (width * 5) / 18, y + height / 2);
  await tab.page.mouse.down();
  await tab.page.mouse.move(x + width / 2, y + height / 2, { steps: 20 });
  await tab.shows("step 9 of 18");
  await tab.page.mouse.up();
  await tab.button("Bookmark at step 5: five").click();
  await tab.shows("step 5 of 18");
  await tab.button("Play").click();
  await tab.shows("step 6 of 18");
  await tab.button("Pause").click();
  await tab.button("Play").waitFor();
  await tab.close();
});

test("the pictures are SVG, and can be clicked", async () => {
  const tab = await newcomer({}, "threads/shop.oz");
  await tab.page.getByRole("tab", { name: "Threads" }).click();
  const row = tab.page.locator("svg [data-step]", { hasText: "pay(12)" });
  await row.click();
  await tab.shows(`step ${await row.getAttribute("data-step")} of`);
  await tab.write("declare Xs = {List.number 1 30 1}");
  await tab.keys("2<End>");
  await tab.page.click("svg .folded");
  await tab.page.locator("svg text", { hasText: /^15$/ }).waitFor();
  await tab.close();
});

test("text is selected with the mouse, and stays selected", async () => {
  const tab = await newcomer();
  await tab.keys("<End>");
  await tab.shows("finished");
  const { x, y, width, height } = await pane(tab, "Store").locator(".row", { hasText: "larger" }).boundingBox();
  await tab.page.mouse.move(x + 2, y + height / 2);
  await tab.page.mouse.down();
  await tab.page.mouse.move(x + width / 2, y + height / 2, { steps: 5 });
  await tab.page.mouse.up();
  await tab.settled();
  assert.match(await tab.page.evaluate(() => getSelection().toString()), /larger₁ = 9/);
  await tab.close();
});

test("the keyboard alone reaches every control, and a live region tells of each step", async () => {
  const tab = await newcomer({}, "search-tree.oz");
  await tab.page.focus("#programs");
  const reached = [];
  while (reached.at(-1) !== "All actions" && reached.length < 60) {
    if (reached.at(-1) === "The program") await tab.page.keyboard.press("Escape");
    await tab.page.keyboard.press("Tab");
    await tab.settled();
    reached.push(await tab.page.evaluate(({ activeElement: it } = document) => it.getAttribute("aria-label") ?? it.firstChild.textContent));
  }
  for (const name of ["Open", "Share", "Help", "The program", "Stack ST", "Store σ", "Back", "Step", "Play", "All actions"]) {
    assert.ok(reached.includes(name), `${name} is not among ${reached}`);
  }
  await tab.button("Step").press("Enter");
  await tab.shows("Step 1. Done local:", "[aria-live=polite]");
  await tab.page.getByRole("tab", { name: "Machine" }).press("ArrowRight");
  await tab.page.getByRole("tab", { name: "Values", selected: true }).waitFor();
  await tab.close();
});

test("Tab goes from one zoomed pane to the next", async () => {
  const tab = await newcomer();
  await tab.keys("z");
  await tab.button("Next pane").waitFor();
  await tab.page.keyboard.press("Tab");
  await pane(tab, "Stack ST").waitFor();
  assert.equal(await tab.page.locator("#stage .part").count(), 1);
  await tab.close();
});

test("a question takes AltGr and completion, and the Enter of an input method does not answer it", async () => {
  const tab = await newcomer();
  await tab.keys("m");
  await tab.page.waitForSelector("#typed:focus");
  await tab.page.keyboard.insertText("メモ");
  // Chromium sends the first, and Safari the second.
  for (const how of [{ isComposing: true }, { keyCode: 229 }]) await tab.page.dispatchEvent("#typed", "keydown", { key: "Enter", ...how });
  await tab.settled();
  assert.ok(await tab.page.isVisible("#typed"));
  await tab.page.keyboard.press("Enter");
  await tab.shows("メモ", "#sentences");
  await tab.keys("f");
  await tab.page.waitForSelector("#typed:focus");
  await tab.page.keyboard.type("{Leng");
  await tab.page.keyboard.press("Tab");
  await tab.page.keyboard.type(" [a b]}");
  await tab.settled();
  await tab.page.dispatchEvent("#typed", "keydown", { key: "~", ctrlKey: true, altKey: true });
  await tab.page.keyboard.insertText("*~21");
  await tab.page.keyboard.press("Enter");
  await tab.shows("~42", "#below");
  await tab.close();
});

test("on a phone the panes stack in readable type, and a finger scrolls them and drags the slider", async () => {
  const tab = await newcomer(PHONE, "search-tree.oz");
  const { x, y, width, height } = await tab.page.locator("#slider").boundingBox();
  await swipe(tab, { x: x + 8, y: y + height / 2 }, { x: x + width / 2, y: y + height / 2 });
  await tab.page.waitForFunction(() => /step (9\d|10\d) /.test(document.getElementById("position").textContent));
  const boxes = await tab.page.locator("#stage .part").evaluateAll(all => all.map(it => it.getBoundingClientRect()));
  assert.ok(boxes.length > 2 && boxes.every((box, at) => box.left === 0 && (at === 0 || box.top >= boxes[at - 1].bottom - 1)));
  await swipe(tab, { x: 200, y: boxes[0].top + 200 }, { x: 200, y: boxes[0].top + 40 });
  await tab.page.waitForFunction(() => document.getElementById("stage").scrollTop > 50);
  for (const view of "1245") {
    await tab.keys(view);
    await tab.settled();
    const sizes = await tab.page.locator("body *").evaluateAll(all =>
      all.filter(it => it.checkVisibility() && it.firstChild instanceof Text).map(it => parseFloat(getComputedStyle(it).fontSize) * (it.getScreenCTM?.().a ?? 1)),
    );
    assert.ok(Math.min(...sizes) > 11.95, `${view}: ${Math.min(...sizes)}`);
    assert.equal(await tab.page.evaluate(() => document.documentElement.scrollWidth), 390);
  }
  await tab.close();
});

test("in a frame the wheel scrolls the slide, unless a pane can use it", async () => {
  const tab = await newcomer({}, "search-tree.oz");
  const slide = await visit((await tab.share()).replace("/#", "/slide#"));
  const frame = slide.page.frameLocator("iframe");
  const source = frame.getByRole("group", { name: "Source" });
  await source.hover();
  await slide.page.mouse.wheel(0, 40);
  await source.evaluate(it => new Promise(done => (it.scrollTop > 0 ? done() : (it.onscroll = () => done()))));
  assert.equal(await slide.page.evaluate(() => scrollY), 0);
  // A browser keeps the wheel on one element until it has rested.
  await slide.page.waitForTimeout(1000);
  await frame.getByRole("group", { name: "Stack" }).hover();
  await slide.page.mouse.wheel(0, 200);
  await slide.page.waitForFunction(() => scrollY > 0);
  await Promise.all([tab.close(), slide.close()]);
});

for (const [name, options] of [["light", {}], ["dark", { colorScheme: "dark" }], ["phone", PHONE]]) {
  test(`axe-core finds no fault: ${name}`, async () => {
    const tab = await newcomer(options, "threads/shop.oz");
    await tab.page.evaluate(AXE);
    const check = async what => {
      await tab.settled();
      const { violations } = await tab.page.evaluate(() => globalThis.axe.run());
      assert.deepEqual(violations.flatMap(({ id, nodes }) => nodes.map(node => `${what}: ${id}: ${node.html} ${node.failureSummary}`)), []);
    };
    const states = [":150<Enter>mhere<Enter>", "2<Tab><ArrowDown>", "3", "4", "5", "1v<End>i", "<Escape>?", "<Escape>f1+1<Enter>"];
    for (const keys of [...states, "<Escape><Control+p>", "<Escape>D", "1V", "VQ"]) {
      await tab.keys(keys);
      await check(keys);
    }
    await tab.page.click("#options summary");
    await tab.write("{Show Missing}");
    await tab.shows("is not declared");
    await check("an error");
    for (const dialog of ["#check", "#download", "#share"]) {
      await tab.page.click(dialog);
      await tab.page.waitForSelector("dialog[open]");
      await check(dialog);
      await tab.page.keyboard.press("Escape");
    }
    await tab.close();
  });
}
