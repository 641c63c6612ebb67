// Starts Python (Pyodide) and passes it the page's messages. widgets.js lists them.

import { archiveOf, currentBuild, loadPython, restore } from "./snapshot.js";

async function startPlainly(build) {
  const [python, packages] = await Promise.all([loadPython(build), archiveOf(build)]);
  python.unpackArchive(packages, "zip"); // into the working directory, which is on sys.path
  return python;
}

async function startKernel() {
  const build = await currentBuild();
  const python = (await restore(build)) ?? (await startPlainly(build));
  return python.pyimport("kernel").Kernel((text) => self.postMessage(text));
}

const reportCrash = (error) =>
  self.postMessage(JSON.stringify({ type: "crashed", error: String(error) }));

const kernel = startKernel();

self.onmessage = ({ data }) =>
  kernel.then((started) => started.receive(JSON.stringify(data))).catch(reportCrash);
