// Runs a program for wasm32-wasip1 under Node: node .ci/wasi.mjs PROGRAM [ARGUMENT]...
import { readFileSync } from "node:fs";
import { argv, env, exit } from "node:process";
import { WASI } from "node:wasi";

const wasi = new WASI({ version: "preview1", args: argv.slice(2), env, preopens: { "/": "/" } });
// The test harness names these but starts no thread, and Debian's C library lacks them.
const noThreads = () => {
  throw new Error("there are no threads");
};
const imports = { ...wasi.getImportObject(), env: { pthread_join: noThreads, pthread_detach: noThreads } };
const { instance } = await WebAssembly.instantiate(readFileSync(argv[2]), imports);
exit(wasi.start(instance));
