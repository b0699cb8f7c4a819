// Runs packing.py in Pyodide, the only Python that can write its bytecode.
//
// node pack.mjs PYODIDE_FOLDER SOURCES_ZIP OUT_FOLDER
import {readFileSync, writeFileSync} from "node:fs";
import {join} from "node:path";
import {argv, exit, stderr} from "node:process";
import {pathToFileURL} from "node:url";

const [runtime, sources, out] = argv.slice(2);
try {
  const {loadPyodide} = await import(pathToFileURL(join(runtime, "pyodide.mjs")).href);
  const python = await loadPyodide({env: {PYDANTIC_DISABLE_PLUGINS: "1"}});
  python.unpackArchive(new Uint8Array(readFileSync(sources)), "zip", {extractDir: "/site"});
  python.runPython("import sys; sys.path.append('/site'); sys.dont_write_bytecode = True");
  for (const name of python.pyimport("dashboard.site.packing").pack()) {
    writeFileSync(join(out, name), python.FS.readFile(name));
  }
} catch (error) {
  stderr.write(String(error));
  exit(1);
}
