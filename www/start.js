// Loads the page's program if it can run here, and otherwise says why not and what to do.
// It is a classic script in ES5, since it must run where modules and today's syntax do not.
(function () {
  var BROWSERS = "Chrome or Edge 110, Firefox 121, Safari 16.4, or a later one";
  var RELOAD =
    "Reload the page. If that does not help, let this site's scripts through any blocker, " +
    "or ask its owner to upload the whole site again.";
  /** A module that declares a function type with a 128-bit vector. */
  var SIMD = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0]);
  var status = /** @type {HTMLElement} */ (document.getElementById("loading"));

  /** A browser that has them reads the option, and throwing there keeps a worker from starting. */
  function hasModuleWorkers() {
    var isRead = false;
    var options = {
      /** @returns {never} */
      get type() {
        isRead = true;
        throw new Error();
      },
    };
    works(function () {
      new Worker("data:,", options).terminate();
    });
    return isRead;
  }

  /** @param {() => unknown} attempt */
  function works(attempt) {
    try {
      attempt();
      return true;
    } catch (ignored) {
      return false;
    }
  }

  /** The newest features that the page uses. A browser that has these has the rest. */
  function lacking() {
    var hasCss = typeof CSS === "object";
    /** @type {Record<string, boolean>} */
    var features = {
      "WebAssembly SIMD": WebAssembly.validate(SIMD),
      "module workers": hasModuleWorkers(),
      "the JavaScript of 2023": "toSpliced" in Array.prototype && "findLastIndex" in Array.prototype,
      dialogs: "HTMLDialogElement" in window,
      "the CSS of 2023": hasCss && CSS.supports("selector(:has(a))") && CSS.supports("height", "1dvh"),
    };
    return Object.keys(features).filter(function (name) {
      return !features[name];
    });
  }

  /** @returns {[why: string, remedy: string] | undefined} */
  function obstacle() {
    if (location.protocol === "file:")
      return [
        "It was opened as a file, and browsers let a file start neither modules nor workers.",
        "Run “python3 -m http.server” in its folder and open http://localhost:8000, or copy the folder to a web host.",
      ];
    if (self.origin === "null")
      return [
        "It is in a sandbox that keeps it from loading its own files.",
        "Open it in a tab of its own, or ask the page's author to add allow-same-origin to the frame's sandbox.",
      ];
    if (typeof WebAssembly !== "object")
      return [
        "WebAssembly is missing from this browser, or turned off.",
        "Exempt this site from Lockdown Mode or a like security setting, or use " + BROWSERS + ".",
      ];
    if (lacking().length) return ["This browser lacks " + lacking().join(", ") + ".", "Use " + BROWSERS + "."];
    var compile = function () {
      return new WebAssembly.Module(SIMD);
    };
    if (!works(compile))
      return [
        "The host's content security policy forbids WebAssembly.",
        "Ask the site's owner to add 'wasm-unsafe-eval' to its script-src.",
      ];
  }

  /** @param {string} tag @param {string} text */
  function add(tag, text) {
    var element = status.appendChild(document.createElement(tag));
    element.textContent = text;
    return element;
  }

  /** @param {string} why @param {string} remedy */
  function refuse(why, remedy) {
    status.textContent = "";
    status.setAttribute("role", "alert");
    add("h2", "Burstlab cannot start");
    add("p", why);
    add("p", remedy);
    if (self === top) return;
    var link = /** @type {HTMLAnchorElement} */ (add("a", "Open Burstlab in a new tab"));
    link.href = location.href;
    link.target = "_blank";
    // A sandbox can block the click, but not the browser's own menu.
    add("span", " (right-click or long-press the link if a click does nothing)");
  }

  var found = obstacle();
  if (found) return refuse(found[0], found[1]);
  status.textContent = "Burstlab is starting.";

  // The program takes the status off the page once it runs, so later errors show nothing here.
  addEventListener("error", function (event) {
    var error = event.error || { message: event.message };
    if (error instanceof SyntaxError)
      refuse("This browser cannot read its script.", "Use " + BROWSERS + ". If you do, reload the page.");
    else if (error instanceof WebAssembly.CompileError) refuse("Its WebAssembly file is damaged.", RELOAD);
    // The solver's own messages end in a remedy too, and one is enough.
    else refuse(String(error.message).replace(/\.( .*)?$|$/, "."), RELOAD);
  });
  var program = document.createElement("script");
  program.type = "module";
  program.src = /** @type {HTMLLinkElement} */ (document.getElementById("program")).href;
  program.onerror = function () {
    refuse("Its script could not be loaded.", RELOAD);
  };
  document.head.appendChild(program);
})();
