// A snapshot of a started Python, kept in the reader's browser so that later pages start from it.
//
// It is stored under the hashes in build.json, so no build can find another's. Pyodide's snapshot
// holds memory but no files, so the unpacked archive is stored with it.

import { loadPyodide, version } from "../vendor/pyodide/pyodide.mjs";

const here = (path) => new URL(path, import.meta.url).href;

// Several sites may share a host, and so its storage. Each keeps to a cache of its own.
export const STORE = `phx-snapshot ${here(".")}`;

const INTERPRETER = "pyodide.asm.wasm";
const BLOCK = 65_536; // bytes of memory. Many blocks hold only zeros, and need not be stored

const keyOf = (build) => here(`snapshot/${version}-${build.runtime}-${build.archive}`);

async function download(path) {
  const response = await fetch(here(path), { cache: "no-cache" }); // phxlib must match the page
  if (!response.ok) throw new Error(`Could not load ${path}: ${response.status}`);
  return response;
}

export const currentBuild = async () => (await download("build.json")).json();

export const archiveOf = async (build) =>
  (await download(`python.zip?v=${build.archive}`)).arrayBuffer();

const runtimeFile = (build, name) => here(`../vendor/pyodide/${name}?v=${build.runtime}`);

async function compileInterpreter(build) {
  const url = runtimeFile(build, INTERPRETER);
  const stored = await self.caches?.match(url, { cacheName: STORE }).catch(() => null);
  return WebAssembly.compileStreaming(stored ?? fetch(url));
}

const instantiate = async (module, imports) => ({
  module,
  instance: await WebAssembly.instantiate(module, imports),
});

/** Load Pyodide with an interpreter that we compile. It has no option for that; and left to itself
 *  it would compile only once it had the snapshot, and wait for ever if that failed. */
export function loadPython(build, options) {
  const [fetchFromHost, interpreter] = [self.fetch, compileInterpreter(build)];
  self.fetch = async (url, ...rest) =>
    String(url).endsWith(INTERPRETER) ? new Response() : fetchFromHost(url, ...rest);
  return new Promise((resolve, reject) => {
    interpreter.catch(reject);
    WebAssembly.instantiateStreaming = (_, imports) =>
      interpreter.then((module) => instantiate(module, imports)).catch(reject);
    const stdLibURL = runtimeFile(build, "python_stdlib.zip");
    loadPyodide({ stdLibURL, ...options }).then(resolve, reject);
  }).finally(() => (self.fetch = fetchFromHost));
}

async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function* filesUnder(FS, folder) {
  for (const name of FS.readdir(folder).filter((name) => name !== "." && name !== "..")) {
    const path = `${folder}/${name}`;
    if (FS.isDir(FS.stat(path).mode)) yield* filesUnder(FS, path);
    else yield [path, FS.readFile(path)];
  }
}

function* blocksInUse(memory) {
  for (let start = 0; start < memory.length; start += BLOCK) {
    const block = memory.subarray(start, start + BLOCK);
    if (block.some((byte) => byte)) yield [start, block];
  }
}

// The stored bytes: the memory's blocks, each file, a list of them in JSON, and that list's length.
function pack(memory, files) {
  const groups = [[...blocksInUse(memory)], files];
  const sizes = groups.map((group) => group.map(([place, { length }]) => [place, length]));
  const list = new TextEncoder().encode(JSON.stringify([memory.length, ...sizes]));
  return new Blob([...groups.flat().map(([, bytes]) => bytes), list, Uint32Array.of(list.length)]);
}

function unpack(buffer) {
  const end = buffer.byteLength - 4;
  const list = buffer.slice(end - new Uint32Array(buffer.slice(end))[0], end);
  const [length, ...sizes] = JSON.parse(new TextDecoder().decode(list));
  let offset = 0;
  const take = ([place, size]) => [place, new Uint8Array(buffer, (offset += size) - size, size)];
  const [blocks, files] = sizes.map((group) => group.map(take));
  const memory = new Uint8Array(length);
  for (const [start, block] of blocks) memory.set(block, start);
  return { memory, files };
}

async function verified(stored) {
  const buffer = await stored.arrayBuffer();
  // Damaged memory might not crash, but give wrong answers.
  if ((await sha256(buffer)) !== stored.headers.get("sha256")) throw new Error("It is damaged");
  return buffer;
}

/** Start Python from this build's snapshot. If there is none that works, return null. */
export async function restore(build) {
  if (!self.caches) return null; // not a secure context
  try {
    const stored = await caches.match(keyOf(build), { cacheName: STORE });
    if (stored) {
      const contents = verified(stored).then(unpack);
      const memory = contents.then(({ memory }) => memory);
      const python = await loadPython(build, { _loadSnapshot: memory });
      for (const [path, bytes] of (await contents).files) {
        python.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
        python.FS.writeFile(path, bytes);
      }
      python.runPython("import random; random.seed()"); // or every page would draw alike
      return python;
    }
  } catch (error) {
    console.warn("Python starts without its snapshot:", error);
  }
  await caches.delete(STORE).catch(() => {}); // whatever it holds is old or damaged
  return null;
}

/** Store a large file that the browser's ordinary cache would not keep, as in a private window.
 *  That cache is the better place, since it also keeps the compiled code. */
async function keepIfRefused(store, url) {
  const response = await fetch(url);
  const { size } = await response.clone().blob();
  const fetched = performance.getEntriesByName(url)[0]?.transferSize ?? size;
  if (response.ok && fetched > size / 100) await store.put(url, response);
}

/** Store a snapshot of this build in place of any other, unless one is there. */
export async function keep(build) {
  const store = await caches.open(STORE);
  if (await store.match(keyOf(build))) return;
  for (const old of await store.keys()) await store.delete(old);

  const archive = await archiveOf(build);
  // A host in mid-update may still send the last build's archive.
  if ((await sha256(archive)) !== build.archive) throw new Error("The archive is another build's");
  await keepIfRefused(store, runtimeFile(build, INTERPRETER));
  const python = await loadPython(build, { _makeSnapshot: true });
  // Not unpackArchive: Python may hold no JavaScript object when the snapshot is made.
  python.FS.writeFile("/tmp/python.zip", new Uint8Array(archive));
  python.runPython("import zipfile; zipfile.ZipFile('/tmp/python.zip').extractall()");
  // The byte code is that of the modules which the memory is about to hold.
  const files = [...filesUnder(python.FS, python.FS.cwd())].filter(([p]) => !p.endsWith(".pyc"));
  python.runPython("import kernel; kernel.warm_up()");

  const packed = pack(python.makeMemorySnapshot(), files);
  const headers = { sha256: await sha256(await packed.arrayBuffer()) };
  await store.put(keyOf(build), new Response(packed, { headers }));
}
