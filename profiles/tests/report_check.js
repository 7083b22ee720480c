// Appended by scripts/check-documents to the report of data/special-names.csv. It uses the page as a reader would,
// and leaves its verdict in the title.
"use strict";

{
  /** @param {string} selector */
  const all = (selector) => [...document.querySelectorAll(selector)];
  /** @param {string} selector */
  const texts = (selector) => all(selector).map((element) => element.textContent).join("|");
  /** @param {string} selector */
  const click = (selector) => all(selector)[0].dispatchEvent(new MouseEvent("click", { bubbles: true }));
  /** @param {string} selector @param {string} value @param {string} event */
  const enter = (selector, value, event) => Object.assign(all(selector)[0], { value }).dispatchEvent(new Event(event));
  /** @type {string[]} */
  const faults = [];
  /** @param {string|number} found @param {string|number} expected */
  const expect = (found, expected) => {
    if (found !== expected) faults.push(`found ${found}, expected ${expected}`);
  };

  expect(texts("#summary td:nth-child(1)"), 'wren_v2 & co|ibis<50%>#1|tern, "β" $x^{2}~\\');
  expect(texts("#summary td:nth-child(2)"), "6|5|6");
  expect(texts("#summary td:nth-child(3)"), "4|2|4");
  expect(all("#plot g").length, 3);
  expect(texts("#failures td"), "NA|ibis<50%>#1|failed");

  click("#summary tr:nth-child(3) input");
  expect(texts("#summary td:nth-child(3)"), "4|3|");
  expect(all("#plot g").length, 2);
  click("#none");
  expect(all("#plot g").length, 0);
  click("#all");

  enter("#metric", "inverse", "change");
  expect(texts("#summary td:nth-child(3)"), "3|1|3");

  click("#runs th:nth-child(6) button");
  click("#runs th:nth-child(6) button");
  expect(texts("#runs tbody tr:first-child td"), "007|ibis<50%>#1|solved|10|0.1");
  enter("#runs input", "ELM", "input");
  expect(all("#runs tbody tr").length, 3);

  document.title = faults.length === 0 ? "passed" : faults.join("; ");
}
