// A module hook. The page imports its programs from beside www/js, where only a built site has them.
const bindings = new URL("../../target/bindings/", import.meta.url);

export function resolve(specifier, context, nextResolve) {
  const program = specifier.match(/^(?:\.\.\/)+((?:web|later|traces)\.js)$/)?.[1];
  return nextResolve(program ? new URL(program, bindings).href : specifier, context);
}
