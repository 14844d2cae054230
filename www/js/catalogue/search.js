// Finds the entries of the catalogue that a few typed words ask for.

/** From the text that counts most to the text that counts least. @typedef {{ texts: string[], kind: string, title: string }} Searchable */

const WEIGHTS = [10, 4, 1];
const FILLERS = new Set("a an and the of for in on to with my how many do i is what queue model formula".split(" "));

/** Lower case, one spelling, and no plural. @param {string} text */
const wordsOf = (text) =>
  text
    .normalize("NFD")
    .toLowerCase()
    .replace(/\p{M}|['’]s?|[[\]^]/gu, "")
    .replace(/\s*[/|]\s*/g, "/")
    .replaceAll("center", "centre")
    .replaceAll("queuing", "queueing")
    .replace(/is(ation|ing)/g, "iz$1")
    .replace(/\/inf\w*/g, "/∞")
    .split(/[^\p{L}\p{N}/∞]+/u)
    .map((word) => word.replace(/(?<=\p{L}{3})ies$/u, "y").replace(/(?<=\p{L}{2}[^s/])s$/u, ""))
    .filter(Boolean);

/** A word, and if it is in Kendall's notation the wider queues that cover it, nearest first. @param {string} word */
function readingsOf(word) {
  const [, ...parts] =
    word.match(/^([mdg])([mdg])(\d|c|s)(k?)$/) ?? word.match(/^(\w+)\/(\w+)\/(\d+|[cskmn∞])(?:\/(\w+))?/) ?? [];
  if (!parts.length) return [word];
  const [gaps, service, servers, room] = parts;
  const counts = servers === "1" ? ["1", "c"] : [servers, "c"];
  const rooms = room ? [`/${room}`, ...(room === servers ? ["/c"] : []), "/k"] : ["", "/k"];
  const distributions = [`${gaps}/${service}`, `${gaps}/g`, `g/${service}`, "g/g"];
  return [
    word,
    ...distributions.flatMap((distribution) =>
      counts.flatMap((count) => rooms.map((end) => `${distribution}/${count}${end}`)),
    ),
  ];
}

/** Whether one word becomes the other by at most `slips` added, dropped or changed letters. @param {string} a @param {string} b @param {number} slips @returns {boolean} */
function isNear(a, b, slips) {
  if (!a || !b || Math.abs(a.length - b.length) > slips) return Math.max(a.length, b.length) <= slips;
  const [x, y] = [a.slice(1), b.slice(1)];
  if (a[0] === b[0]) return isNear(x, y, slips);
  return slips > 0 && (isNear(x, y, slips - 1) || isNear(x, b, slips - 1) || isNear(a, y, slips - 1));
}

/** @param {string[][]} texts @param {string} word */
function scoreOf(texts, word) {
  const readings = readingsOf(word);
  // A word may be half typed, but "M/M/1" does not ask for M/M/1/K first.
  const fit = (/** @type {string} */ own) => {
    if (readings.includes(own)) return 1 / (1 + readings.indexOf(own) / 2);
    const stem = word.replace(/(?<=\p{L}{4})(ing|ed)$/u, "");
    if (stem.length > 1 && own.startsWith(stem)) return 0.4;
    return /^\p{L}{6,}$/u.test(word) && own[0] === word[0] && isNear(word, own, word.length > 7 ? 2 : 1) ? 0.2 : 0;
  };
  return Math.max(...texts.map((words, rank) => WEIGHTS[rank] * Math.max(0, ...words.map(fit))));
}

/** Those that have the most of the words, best first. @template {Searchable} T @param {T[]} entries @param {string} query */
export function search(entries, query) {
  const all = wordsOf(query);
  const telling = all.filter((word) => !FILLERS.has(word));
  const [words, phrase] = [telling.length ? telling : all, ` ${all.join(" ")} `];
  const scored = entries.map((entry) => {
    const texts = entry.texts.map(wordsOf);
    const scores = words.map((word) => scoreOf(texts, word));
    const inOrder = texts.findIndex((own) => ` ${own.join(" ")} `.includes(phrase));
    // Of two that fit alike, a model is wanted more often than a lesson on it.
    const bonus = (WEIGHTS[inOrder] ?? 0) + Number(entry.kind === "Models") - entry.title.length / 500;
    return { entry, found: scores.filter(Boolean).length, score: scores.reduce((sum, own) => sum + own, bonus) };
  });
  const most = Math.max(1, ...scored.map(({ found }) => found));
  return scored
    .filter(({ found }) => found === most)
    .sort((a, b) => b.score - a.score)
    .map(({ entry }) => entry);
}
