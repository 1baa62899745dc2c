/** Starts the workbench, and takes the files that are dropped on it. */

import "../configurator/element.js";
import { oncePerFrame } from "../shared/dom.js";
import { render } from "../vendor/lit.js";
import { offerSave } from "./dialogs/save.js";
import { page } from "./views/page.js";
import { Workbench } from "./workbench.js";

const bench = new Workbench(
  oncePerFrame(() => {
    render(page(bench), document.body);
    bench.dialog.sync(document);
  }),
);

addEventListener("beforeunload", (event) => bench.project?.isEdited && event.preventDefault());
addEventListener("pagehide", () => bench.project?.keep());
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.key !== "s" || !bench.project) return;
  event.preventDefault();
  if (!bench.dialog.isOpen) offerSave(bench, bench.project);
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (!files.length) return;
  event.preventDefault();
  if (bench.access === "granted") bench.addFiles(files);
});

bench.start();
