// Finds and ranks the catalogue's entries for a few typed words. A word may be half typed or misspelt, and one in
// Kendall's notation also finds the more general queues that include it.

/**
 * `texts` go from the one that counts most to the one that counts least.
 * @typedef {{ texts: string[], kind: string, title: string }} Searchable
 */

/** The weights of an entry's texts: its title, its summary, and all the rest. */
const WEIGHTS = [10, 4, 1];
/** What a prefix and a misspelling count for, where the word itself counts for 1. */
const PREFIX_MATCH = 0.4;
const MISSPELT_MATCH = 0.2;
/** Of two entries that match alike, a model is wanted more often than a lesson on it, and then the shorter title. */
const MODEL_BONUS = 1;
const TITLE_LETTERS_PER_POINT = 500;
const STOP_WORDS = new Set("a an and the of for in on to with my how many do i is what queue model formula".split(" "));

/** In lower case, without accents or possessives, and in one spelling. @param {string} text */
const normalized = (text) =>
  text
    .normalize("NFD")
    .toLowerCase()
    .replace(/\p{M}|['’]s?|[[\]^]/gu, "")
    .replace(/\s*[/|]\s*/g, "/")
    .replaceAll("center", "centre")
    .replaceAll("queuing", "queueing")
    .replace(/is(ation|ing)/g, "iz$1")
    .replace(/\/inf\w*/g, "/∞");

/** @param {string} word */
const singular = (word) => word.replace(/(?<=\p{L}{3})ies$/u, "y").replace(/(?<=\p{L}{2}[^s/])s$/u, "");

/** Kendall's notation stays one word. @param {string} text */
function wordsOf(text) {
  const words = normalized(text).split(/[^\p{L}\p{N}/∞]+/u);
  return words.map(singular).filter(Boolean);
}

/**
 * A word, and if it is in Kendall's notation the more general queues that include it, nearest first.
 * @param {string} word
 */
function generalizationsOf(word) {
  const match = word.match(/^([mdg])([mdg])(\d|c|s)(k?)$/) ?? word.match(/^(\w+)\/(\w+)\/(\d+|[cskmn∞])(?:\/(\w+))?/);
  if (!match) return [word];
  const [, arrivals, service, servers, capacity] = match;
  const distributions = [`${arrivals}/${service}`, `${arrivals}/g`, `g/${service}`, "g/g"];
  const lossSystem = capacity === servers ? ["/c"] : [];
  const endings = capacity ? [`/${capacity}`, ...lossSystem, "/k"] : ["", "/k"];
  const queues = [word];
  for (const pair of distributions)
    for (const count of [servers, "c"]) for (const ending of endings) queues.push(`${pair}/${count}${ending}`);
  return queues;
}

/**
 * Whether the Levenshtein distance, in added, dropped or changed letters, is at most `edits`.
 * @param {string} a
 * @param {string} b
 * @param {number} edits
 * @returns {boolean}
 */
function isWithinEdits(a, b, edits) {
  if (!a || !b || Math.abs(a.length - b.length) > edits) return Math.max(a.length, b.length) <= edits;
  const restOfA = a.slice(1);
  const restOfB = b.slice(1);
  if (a[0] === b[0]) return isWithinEdits(restOfA, restOfB, edits);
  if (edits === 0) return false;
  const left = edits - 1;
  return isWithinEdits(restOfA, restOfB, left) || isWithinEdits(restOfA, b, left) || isWithinEdits(a, restOfB, left);
}

/**
 * A word of six letters or more may have one mistake, and of eight or more two, but not in its first letter.
 * @param {string} typed
 * @param {string} word
 */
const isMisspelling = (typed, word) =>
  /^\p{L}{6,}$/u.test(typed) && word[0] === typed[0] && isWithinEdits(typed, word, typed.length > 7 ? 2 : 1);

/**
 * The best weighted match of a typed word in an entry's texts, or 0.
 * @param {string[][]} texts
 * @param {string} typed
 */
function scoreOf(texts, typed) {
  const generalizations = generalizationsOf(typed);
  const stem = typed.replace(/(?<=\p{L}{4})(ing|ed)$/u, "");
  const matchOf = (/** @type {string} */ word) => {
    // A whole word is tried before a prefix, so that "M/M/1" does not find M/M/1/K first.
    const distance = generalizations.indexOf(word);
    if (distance >= 0) return 1 / (1 + distance / 2);
    if (stem.length > 1 && word.startsWith(stem)) return PREFIX_MATCH;
    return isMisspelling(typed, word) ? MISSPELT_MATCH : 0;
  };
  return Math.max(...texts.map((words, rank) => WEIGHTS[rank] * Math.max(0, ...words.map(matchOf))));
}

/**
 * How many of the keywords an entry has, and how well it matches.
 * @param {Searchable} entry
 * @param {string[]} keywords
 * @param {string} phrase The whole query, which counts once more if a text has it word for word.
 */
function rate(entry, keywords, phrase) {
  const texts = entry.texts.map(wordsOf);
  const scores = keywords.map((keyword) => scoreOf(texts, keyword));
  const rankWithPhrase = texts.findIndex((words) => ` ${words.join(" ")} `.includes(` ${phrase} `));
  const phraseBonus = WEIGHTS[rankWithPhrase] ?? 0;
  const kindBonus = entry.kind === "Models" ? MODEL_BONUS : 0;
  const bonus = phraseBonus + kindBonus - entry.title.length / TITLE_LETTERS_PER_POINT;
  return { hits: scores.filter(Boolean).length, score: scores.reduce((sum, score) => sum + score, bonus) };
}

/**
 * The entries that have the most of the query's words, best first.
 * @template {Searchable} T
 * @param {T[]} entries
 * @param {string} query
 */
export function search(entries, query) {
  const words = wordsOf(query);
  const significant = words.filter((word) => !STOP_WORDS.has(word));
  const keywords = significant.length ? significant : words;
  const rated = entries.map((entry) => ({ entry, ...rate(entry, keywords, words.join(" ")) }));
  const mostHits = Math.max(1, ...rated.map(({ hits }) => hits));
  const best = rated.filter(({ hits }) => hits === mostHits);
  return best.sort((a, b) => b.score - a.score).map(({ entry }) => entry);
}
