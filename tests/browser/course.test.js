import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

const general = (fields) => t.scenario("general", { arrivals: { rate: 0.8 }, service: { exponential: 1 }, ...fields });
const TWO_CLASSES = t.scenario("scheduling", {
  policy: "preemptive_priority",
  classes: [
    { name: "Urgent", rate: 0.3, service: { exponential: 1 } },
    { rate: 0.25, service: { deterministic: 2 } },
  ],
});
const OPEN = t.scenario("network", {
  stations: [{ name: "CPU" }, { name: "Disk" }],
  classes: [
    {
      arrivals: [0.4, 0],
      routing: [
        [0, 0.5],
        [1, 0],
      ],
      service: [0.5, 2],
    },
  ],
});
const choose = (page, menu, label) =>
  t.act(page, page.getByLabel(menu, { exact: true }).first().selectOption({ label }));
const cell = (page, from, to) => page.getByLabel(`From ${from} to ${to}`);
const picture = (page) => page.locator(".figure .scene canvas").getAttribute("aria-label");

test("M/G/1 is entered by mean and deviation, every distribution keeps the mean, and each has a picture", async () => {
  const page = await t.open(general());
  await choose(page, "Distribution", "Mean and deviation");
  await t.type(page, "/service/sd", "0.5");
  t.assertClose(await t.measure(page, "mean_wait"), 2.5);
  assert.match(await page.locator(".distribution").textContent(), /Mean 1, deviation 0\.5/);
  for (const distribution of ["Uniform", "Gamma", "Lognormal"]) {
    await choose(page, "Distribution", distribution);
    t.assertClose(await t.measure(page, "mean_wait"), 2.5);
  }
  for (const distribution of ["Pareto", "Listed times", "Erlang", "Hyperexponential", "Fixed (D)"]) {
    await choose(page, "Distribution", distribution);
    t.assertClose(await t.measure(page, "utilization"), 0.8);
    assert.ok(
      (
        await page
          .locator(".distribution .density, .distribution .spikes")
          .evaluateAll((all) => all.map((own) => own.getAttribute("d")).join(""))
      ).length > 5,
      distribution,
    );
  }
});

test("a queue with no formula shows its margin, and Methods sets the formulas beside an exact wait", async () => {
  const simulated = await t.open(general({ service: { uniform: { min: 0, max: 4 } }, servers: 2 }));
  assert.match(await simulated.locator(".measures").textContent(), /±.*simulated/s);
  const page = await t.open({ scenario: general({ arrivals: { gaps: { deterministic: 1.25 } } }), tab: "methods" });
  const table = await page.getByRole("region", { name: "The methods side by side" }).textContent();
  assert.match(table, /Mean wait.*Exact1\.693.*Kingman2\s*\+18\.2%.*Allen and Cunneen.*Simulation/s);
});

test("all policies stand side by side, and a class's name reaches its measures as it is typed", async () => {
  const page = await t.open(TWO_CLASSES);
  await t.act(page, page.getByLabel("Name of class 2").pressSequentially("Bulk"));
  assert.match(await page.locator(".headline").textContent(), /Urgent: mean time in system.*Bulk: mean time in system/);
  await t.press(page, "All policies");
  const table = page.getByRole("region", { name: "All policies, as a table" });
  assert.equal(await table.locator("tbody tr").count(), 11);
  assert.match(await table.textContent(), /PS7\.273/);
  assert.match(await page.locator(".figure canvas").getAttribute("aria-label"), /Slowdown.*SRPT; LAS/);
});

test("Size opens on a question that has an answer", async () => {
  for (const scenario of [TWO_CLASSES, OPEN, general()]) {
    const page = await t.open({ scenario, tab: "size" });
    assert.ok(Number(await page.locator("[data-size]").getAttribute("data-size")) > 0, scenario.model);
  }
});

test("listed times are typed with their units", async () => {
  const page = await t.open(general({ arrivals: { rate: 0.01 }, service: { pmf: { 1: 1 } }, units: { time: "s" } }));
  await t.type(page, "/service/pmf", "30 s: 3/4\n2 min 25%");
  t.assertClose(await t.measure(page, "utilization"), 0.525);
});

test("Watch tells of preemption", async () => {
  const page = await t.open({ scenario: TWO_CLASSES, tab: "watch", speed: 8 });
  await page.getByText(/A job of Class 2 with size 2 was preempted/).waitFor();
  assert.ok((await t.dataPixels(page.locator(".lane canvas").first())) > 200);
});

test("routing is edited by name, stays in step with the stations, and the diagram names the bottleneck", async () => {
  const page = await t.open(OPEN);
  assert.match(await picture(page), /CPU is 40% busy; Disk is 80% busy. The bottleneck is Disk/);
  await t.press(page, "Add a station");
  await t.act(page, page.getByLabel("Name of station 3").fill("Cache"));
  await t.act(page, cell(page, "CPU", "Disk").fill("10%"));
  await t.act(page, cell(page, "CPU", "Cache").fill("0.95"));
  assert.match((await t.alerts(page)).join(), /from CPU sums to 1\.05/);
  await t.act(page, cell(page, "CPU", "Cache").fill("9/10"));
  assert.match(await picture(page), /The bottleneck is Cache/);
  await t.press(page, "Remove Disk");
  assert.equal(await cell(page, "CPU", "Cache").inputValue(), "0.9");
  t.assertClose(await t.measure(page, "station_2_utilization"), 0.36);
  await cell(page, "CPU", "CPU").evaluate((input) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", "\tCPU\tCache\nCPU\t\t0,5\nCache\t0.2\t\n");
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  });
  await t.settled(page);
  t.assertClose(await t.measure(page, "station_1_throughput"), 0.4 / 0.9);
});

test("a class changes its form without changing, and one that is added keeps the network exact", async () => {
  const page = await t.open(OPEN);
  const sojourn = await t.measure(page, "mean_sojourn");
  await choose(page, "Kind of class", "Open, by visits");
  t.assertClose(await t.measure(page, "mean_sojourn"), sojourn);
  await t.press(page, "Copy Disk");
  assert.equal(await page.locator(":focus").inputValue(), "Disk 2");
  await t.press(page, "Remove Disk 2");
  await t.press(page, "Add a class");
  assert.equal(await page.locator(".measures .badge").textContent(), "exact");
  await t.press(page, "Throughput");
  assert.match(
    await page.locator(".figure canvas:visible").getAttribute("aria-label"),
    /against Population.*Asymptotic bound/,
  );
});
