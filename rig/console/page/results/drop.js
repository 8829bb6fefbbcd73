// Files that are dropped anywhere on the page, or picked.

import { go } from "../common/address.js";
import { upload } from "../common/api.js";
import { toast } from "../common/dom.js";
import { live, underWay } from "../live/link.js";
import { openDraft } from "../setup/draft.js";

export async function takeFiles(files) {
  try {
    const test = files.find((file) => /\.toml$/i.test(file.name));
    if (test && files.length > 1) throw new Error("Drop a test file alone, and then the logs.");
    if (test) return await takeTest(test);
    const ids = [];
    for (const file of files) {
      toast(`Copying ${file.name}…`);
      ids.push((await upload("drop", file, live.hello.largest_upload)).id);
    }
    if (!ids.length) return;
    toast(ids.length > 1 ? `Added ${ids.length} logs` : `Added ${files[0].name}`);
    go(...(ids.length > 1 ? ["runs"] : ["result", ids[0]]));
  } catch (error) {
    toast(error.message, true);
  }
}

async function takeTest(file) {
  openDraft(await upload("open", file, live.hello.largest_upload));
  toast(`Loaded ${file.name}${underWay() ? " for the next test" : ""}`);
}

/** A browser would otherwise leave the page to show the file. */
export function acceptDrops() {
  const sign = document.getElementById("drop");
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const allowed = () => live.hello && live.hello.role !== "watcher";
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    sign.hidden = !allowed();
  });
  addEventListener("dragleave", ({ relatedTarget }) => (sign.hidden ||= !relatedTarget));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    sign.hidden = true;
    if (allowed()) takeFiles([...event.dataTransfer.files]);
  });
}
