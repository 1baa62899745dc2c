/** Printing from inside a shop's page. */

/**
 * Print the quote without the shop's page around it.
 * @param {HTMLElement} element
 */
export function printAlone(element) {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`@media print {
    body :not([data-printing], [data-printing] *, :has([data-printing])) { display: none !important }
  }`);
  element.toggleAttribute("data-printing", true);
  document.adoptedStyleSheets.push(sheet);
  const restore = () => {
    element.toggleAttribute("data-printing", false);
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((other) => other !== sheet);
  };
  addEventListener("afterprint", restore, { once: true });
  print();
}
