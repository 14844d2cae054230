// Keeps the site for use without a network. A new release waits until the user asks for it or closes every tab.
import { holdAssets, IS_BUNDLED } from "./assets.js";

/** @param {(apply: () => void) => void} offerUpdate Called when a new release is ready. */
export async function keepOffline(offerUpdate) {
  // Plain modules are many files, and a worker that is started from memory cannot import any.
  if (!IS_BUNDLED) return;
  holdAssets();
  const { serviceWorker } = navigator;
  const registration = await serviceWorker.register("service-worker.js");
  const check = () => {
    const { waiting } = registration;
    if (!waiting || !serviceWorker.controller) return;
    offerUpdate(() => {
      if (waiting.state !== "installed") return location.reload();
      serviceWorker.addEventListener("controllerchange", () => location.reload());
      waiting.postMessage("activate");
    });
  };
  const watch = () => registration.installing?.addEventListener("statechange", check);
  registration.addEventListener("updatefound", watch);
  watch();
  check();
}
