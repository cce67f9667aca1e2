// The browser's half of page.sh. Arguments: the scratch folder, the daemon's process id, and a file for a screenshot or nothing.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const net = require("node:net");
const { chromium } = require("playwright-core");

const [work, daemon, screenshot] = process.argv.slice(2);
const settings = JSON.parse(fs.readFileSync(`${work}/settings.json`));
const [link, markedUp, silent] = settings.inputs.map(input => ({ id: input.stream, port: Number(input.uri.split(":").at(-1)) }));
const origin = `http://${settings.http}/`;

function send(stream, chain) {
  stream.socket ??= net.connect(stream.port, "127.0.0.1").on("error", () => {});
  stream.socket.write(fs.readFileSync(`${work}/${chain}.s8`));
}

async function step(name, act) {
  await act();
  console.log(`ok: ${name}`);
}

async function examine(page) {
  const card = stream => page.locator(".stream").filter({ has: page.getByRole("heading", { name: stream.id, exact: true }) });
  const shows = (locator, text) => locator.filter({ hasText: text }).first().waitFor();
  const health = kind => page.locator(`#health[data-kind="${kind}"]`).waitFor();
  const fitsItsWindow = () => page.evaluate(() => document.documentElement.scrollWidth <= document.documentElement.clientWidth);
  const [requests, complaints] = [[], []];
  page.on("request", request => requests.push(request.url()));
  page.on("pageerror", error => complaints.push(error.message));
  page.on("console", message => message.type() === "error" && complaints.push(message.text()));
  await page.goto(origin);

  await step("an input that is down is named, and the notice goes when it is up", async () => {
    await health("not ready");
    await shows(page.locator("#problems"), `tcp://127.0.0.1:${silent.port}`);
    net.createServer(socket => socket.on("error", () => {})).listen(silent.port, "127.0.0.1");
    await health("ready");
    assert(await page.locator("#problems").isHidden());
    await shows(card(silent).locator(".badge"), "idle");
  });

  await step("a link appears without a reload, as boxes in transmit order", async () => {
    send(link, "k7-forney");
    await shows(card(link).locator(".stage"), "171, 133");
    assert.deepEqual(await card(link).locator(".stage b").allTextContents(), ["Convolutional code", "Convolutional interleaver"]);
    const [first, second] = await card(link).locator(".stage").evaluateAll(boxes => boxes.map(box => box.getBoundingClientRect().toJSON()));
    assert(first.width > 100 && first.right < second.left);
  });

  await step("the error rate is stated, and drawn over time", async () => {
    await shows(card(link).locator(".facts dd").first(), /^(1\.[5-9]\d?|2(\.[0-4]\d?)?)%$/);
    await page.waitForFunction(() => [...document.querySelectorAll(".curve")].some(curve => curve.getBBox().width > 2));
  });

  await step("a change redraws the chain, joins the events and marks the curve", async () => {
    send(link, "k5-helical");
    await shows(card(link).locator(".stage"), "Helical interleaver");
    await shows(page.locator("#events li").first(), /changed.*Helical interleaver/);
    await card(link).locator('.mark[data-kind="changed"]').waitFor({ state: "attached" });
  });

  await step("markup in a stream's id stays text", async () => {
    send(markedUp, "k7-forney");
    await shows(card(markedUp).locator(".badge"), "locked");
    await shows(page.locator("#events li"), markedUp.id);
    assert.equal(await page.locator("#injected").count(), 0);
  });

  if (screenshot) await page.screenshot({ path: screenshot, fullPage: true });

  await step("the filter leaves one stream", async () => {
    await page.getByRole("searchbox").fill("SIL");
    await card(link).waitFor({ state: "detached" });
    await card(markedUp).waitFor({ state: "detached" });
    assert.deepEqual(await page.locator(".stream h2").allTextContents(), [silent.id]);
    await page.getByRole("searchbox").fill("");
  });

  await step("a stage of an unknown type is drawn, and a long chain fits a desk and a phone", async () => {
    await page.route("**/api/streams?*", async route => {
      const json = await (await route.fetch()).json();
      const chain = json.streams.find(stream => stream.id === link.id)?.segment.chain;
      chain?.unshift({ type: "future-code", matrix: Array(64).fill("01".repeat(64)), word: "1".repeat(300) }, ...chain, ...chain);
      await route.fulfill({ json });
    });
    await shows(card(link).locator(".stage"), /^Future code.*64 entries/);
    assert(await fitsItsWindow());
    await page.setViewportSize({ width: 380, height: 800 });
    assert(await fitsItsWindow());
    await page.unrouteAll({ behavior: "wait" });
  });

  await step("nothing comes from outside, and the browser has no complaint", () => {
    assert.deepEqual([...requests.filter(url => !url.startsWith(origin)), ...complaints], []);
  });

  await step("a daemon that has gone is not shown as live", async () => {
    process.kill(Number(daemon));
    await health("no answer");
  });
}

async function main() {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(120_000);
    await examine(page);
  } finally {
    await browser.close();
  }
}

main().then(() => process.exit(0), error => {
  console.error("FAILED:", error);
  process.exit(1);
});
