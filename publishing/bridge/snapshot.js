// A snapshot of a started Python, kept in the reader's browser so that later pages start from it.
//
// It is stored under the hashes in build.json, so no build can find another's. Pyodide's snapshot
// holds memory but no files, so the unpacked archive is stored with it.

import { loadPyodide, version } from "../vendor/pyodide/pyodide.mjs";

const here = (path) => new URL(path, import.meta.url).href;

// Pyodide would ask for this only after the snapshot has been read. If it fails, Pyodide says so.
import(here("../vendor/pyodide/pyodide.asm.mjs")).catch(() => {});

// Several sites may share a host, and so its storage. Each keeps to a cache of its own.
export const STORE = `phx-snapshot ${here(".")}`;

const INTERPRETER = "pyodide.asm.wasm";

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

export async function loadPython(build, options) {
  const url = runtimeFile(build, INTERPRETER);
  const stored = await self.caches?.match(url, { cacheName: STORE }).catch(() => null);
  // Pyodide has no option for where its interpreter comes from.
  const fetchFromHost = self.fetch;
  self.fetch = async (asked, ...rest) =>
    String(asked).endsWith(INTERPRETER)
      ? (stored ?? fetchFromHost(url))
      : fetchFromHost(asked, ...rest);
  try {
    return await loadPyodide({ stdLibURL: runtimeFile(build, "python_stdlib.zip"), ...options });
  } finally {
    self.fetch = fetchFromHost;
  }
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

// The stored bytes: the memory, each file, a list of their sizes in JSON, and that list's length.
function pack(memory, files) {
  const sizes = { memory: memory.length, files: files.map(([path, { length }]) => [path, length]) };
  const list = new TextEncoder().encode(JSON.stringify(sizes));
  return new Blob([memory, ...files.map(([, bytes]) => bytes), list, Uint32Array.of(list.length)]);
}

function unpack(buffer) {
  const end = buffer.byteLength - 4;
  const list = buffer.slice(end - new Uint32Array(buffer.slice(end))[0], end);
  const sizes = JSON.parse(new TextDecoder().decode(list));
  let offset = 0;
  const take = (size) => new Uint8Array(buffer, (offset += size) - size, size);
  const memory = take(sizes.memory);
  return { memory, files: sizes.files.map(([path, size]) => [path, take(size)]) };
}

/** Start Python from this build's snapshot. If there is none that works, return null. */
export async function restore(build) {
  if (!self.caches) return null; // not a secure context
  try {
    const stored = await caches.match(keyOf(build), { cacheName: STORE });
    if (stored) {
      const buffer = await stored.arrayBuffer();
      // Damaged memory might not crash, but give wrong answers.
      if ((await sha256(buffer)) !== stored.headers.get("sha256")) throw new Error("It is damaged");
      const { memory, files } = unpack(buffer);
      const python = await loadPython(build, { _loadSnapshot: memory });
      for (const [path, bytes] of files) {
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
  const files = [...filesUnder(python.FS, python.FS.cwd())];
  python.runPython("import kernel; kernel.warm_up()");

  const packed = pack(python.makeMemorySnapshot(), files);
  const headers = { sha256: await sha256(await packed.arrayBuffer()) };
  await store.put(keyOf(build), new Response(packed, { headers }));
}
