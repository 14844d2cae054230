// Users name their own measures, variables and parameters, and those names become keys of plain objects. This module
// keeps such a name from colliding with what every JavaScript object inherits.

// Without this accessor, which nothing here uses, "__proto__" is a key like any other.
Reflect.deleteProperty(Object.prototype, "__proto__");

/** Keeps a result from seeming to have a measure or a distribution called "constructor". @param {Result} report */
export function dropInheritedKeys({ measures, distributions, beyond, series, intervals, bands }) {
  for (const byName of [measures, distributions, beyond, series, intervals, bands])
    if (byName) Object.setPrototypeOf(byName, null);
}
