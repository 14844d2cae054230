// The ways to bring a trace: picked, pasted, dropped or generated.
import { button, filePicker, h } from "../dom.js";
import { askOfTraces } from "../work/traces.js";

/** @param {App} app @param {(name: string, blob: Blob) => unknown} load */
export function createSources(app, load) {
  const pasted = h("textarea", { rows: 6, "aria-label": "Pasted trace", placeholder: "time\n0.000\n0.013\n0.014\n…" });
  const invitation = h(
    "div",
    { class: "invitation" },
    h("h2", {}, "Drop a trace here, or paste one"),
    h(
      "p",
      {},
      "Server logs, CSV, JSON Lines, xlsx, pcap or pcapng, packed or not: timestamps, interarrival times or counts per interval. The file never leaves this browser.",
    ),
    pasted,
    button("Read the pasted text", () => load("Pasted text", new Blob([pasted.value]))),
  );
  const example = async () =>
    load("Generated example (simulated, not measured)", new Blob([await askOfTraces({ op: "example" })]));
  const paste = () => {
    invitation.hidden = false;
    pasted.focus();
  };
  app.takeTrace = (dropped) => load(dropped.name, dropped);
  const toolbar = h(
    "div",
    { class: "toolbar" },
    filePicker("Pick a trace", (picked) => load(picked.name, picked)),
    button("Paste", paste),
    button("Generated example", example),
  );
  return { toolbar, invitation };
}
