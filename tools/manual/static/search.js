// Lists the passages that hold every word of the query, the most relevant first. passages.py writes PASSAGES.
/* global PASSAGES */

const MOST_RESULTS = 40;
const CHARACTERS_BEFORE = 60;
const CHARACTERS_SHOWN = 200;
const USUAL_LENGTH = 1000;

/** A word of the query matches at the start of a word, so that "slip" finds "slips". */
function patternsFor(word) {
  const escaped = word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return {
    start: new RegExp(`(?<![a-z0-9])${escaped}`, "gi"),
    name: new RegExp(`^(.*\\.|--)?${escaped}$`, "i"),
    whole: new RegExp(`(?<![a-z0-9])${escaped}s?(?![a-z0-9])`, "i"),
  };
}

/** Above 0 if the word is there. Its count in the text adds up to 3, as in BM25, and the title may add as much. */
function relevance(passage, word) {
  const count = passage.text.match(word.start)?.length ?? 0;
  const inText = (3 * count) / (count + 2 + passage.text.length / USUAL_LENGTH);
  if (word.name.test(passage.title)) return inText + 3;
  if (word.whole.test(passage.title)) return inText + 1.5;
  const isInTheHeading = `${passage.page} ${passage.title}`.search(word.start) >= 0;
  return isInTheHeading ? inText + 0.2 : inText;
}

function found(words) {
  const results = [];
  for (const passage of PASSAGES) {
    const scores = words.map((word) => relevance(passage, word));
    if (scores.every((score) => score > 0)) {
      results.push({ passage, score: scores.reduce((sum, score) => sum + score) });
    }
  }
  results.sort((first, second) => second.score - first.score);
  return results.map((result) => result.passage);
}

function excerpt(text, word) {
  const begin = text.lastIndexOf(" ", text.search(word.start) - CHARACTERS_BEFORE) + 1;
  const end = text.indexOf(" ", begin + CHARACTERS_SHOWN);
  const opening = begin > 0 ? "… " : "";
  return opening + (end < 0 ? text.slice(begin) : `${text.slice(begin, end)} …`);
}

function listItem(passage, word) {
  const link = document.createElement("a");
  link.href = passage.address;
  link.textContent = passage.title === passage.page ? passage.page : `${passage.page} › ${passage.title}`;
  const context = document.createElement("p");
  context.textContent = excerpt(passage.text, word);
  const item = document.createElement("li");
  item.append(link, context);
  return item;
}

function showResults(query) {
  const words = query.split(/\s+/).filter(Boolean).map(patternsFor);
  const passages = words.length ? found(words) : [];
  const shown = passages.slice(0, MOST_RESULTS);
  document.querySelector("ul.search").append(...shown.map((passage) => listItem(passage, words[0])));
  const count = shown.length < passages.length ? `The best ${shown.length} of ${passages.length}` : shown.length;
  const noun = passages.length === 1 ? "result" : "results";
  document.querySelector("#search-summary").textContent = `${count} ${noun} for "${query}".`;
  document.querySelector("input[name=q]").value = query;
}

showResults(new URLSearchParams(location.search).get("q") ?? "");
