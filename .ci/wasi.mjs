// Runs a program for wasm32-wasip1 under Node: node .ci/wasi.mjs PROGRAM [ARGUMENT]...
import { readFileSync } from "node:fs";
import { argv, env, exit } from "node:process";
import { WASI } from "node:wasi";

const wasi = new WASI({ version: "preview1", args: argv.slice(2), env, preopens: { "/": "/" } });
// The tests name functions for threads, which Debian's C library lacks. None may be called.
const lacking = (_, name) => () => {
  throw new Error(`there is no ${name}`);
};
const imports = { ...wasi.getImportObject(), env: new Proxy({}, { get: lacking }) };
const { instance } = await WebAssembly.instantiate(readFileSync(argv[2]), imports);
exit(wasi.start(instance));
