"""Fails if a public method or operator has no row in the peers benchmark, and no stated reason.

Usage: bench_coverage.py UPROAR_JSON ROWS, written by rustdoc and by the benchmark's `--list`.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from list_api import Crate, Node

REASONS: Path = Path(__file__).parent.parent / "benches" / "peers" / "untimed.txt"

# Which of the benchmark's tables hold the rows of each type.
TABLES: dict[str, list[str]] = {
    "bitmap::RoaringBitmap": ["sixteen", "bitmap"],
    "bitmap::Iter": ["sixteen", "bitmap"],
    "bitmap::IntoIter": ["sixteen", "bitmap"],
    "treemap::RoaringTreemap": ["treemap"],
    "treemap::Iter": ["treemap"],
    "treemap::IntoIter": ["treemap"],
    "view::RoaringView": ["bitmap-view"],
    "view::Iter": ["bitmap-view"],
    "view::RoaringTreemapView": ["treemap-view"],
    "view::TreemapIter": ["treemap-view"],
    "view::IndexedTreemapView": ["treemap-view"],
    "view::IndexedIter": ["treemap-view"],
}
TIMED_TRAITS: re.Pattern[str] = re.compile(r"(Bit(And|Or|Xor)|Sub)(Assign)?|PartialEq|Clone|Extend|FromIterator")


def methods(crate: Crate) -> Iterator[tuple[str, str]]:
    """Each public type's path, with each of its methods."""
    for item_id, paths in crate.paths.items():
        for block_id in crate.item(item_id)["inner"].get("struct", {}).get("impls", []):
            block: Node = crate.item(block_id)["inner"]["impl"]
            path: str = max(paths, key=len)
            is_set: bool = "Roaring" in path
            if block["trait"] is None or (is_set and not block["blanket_impl"] and TIMED_TRAITS.fullmatch(block["trait"]["path"].split("::")[-1])):
                members = (crate.item(member) for member in block["items"])
                yield from ((path, member["name"]) for member in members if "function" in member["inner"])


def main() -> int:
    rows = (line.split("\t") for line in Path(sys.argv[2]).read_text(encoding="utf-8").splitlines())
    timed: set[tuple[str, str]] = {(table, name) for table, row in rows for name in row.split(":")[0].split(", ")}
    lines: list[str] = [line for line in REASONS.read_text(encoding="utf-8").splitlines() if line and line[0] != "#"]
    patterns: list[str] = [line.split("  ")[0] for line in lines]
    untimed: set[str] = set()
    for path, name in methods(Crate(sys.argv[1])):
        # A fallible method is the body of its twin, and is timed with it.
        names: set[str] = {name, name.removeprefix("try_")}
        if not any((table, name) in timed for table in TABLES.get(path, []) for name in names):
            untimed.add(f"{path}::{name}")
    missing: list[str] = sorted(name for name in untimed if not any(re.fullmatch(pattern, name) for pattern in patterns))
    stale: list[str] = [pattern for pattern in patterns if not any(re.fullmatch(pattern, name) for name in untimed)]
    print(*(f"no row and no reason: {name}\n" for name in missing), *(f"excuses nothing: {text}\n" for text in stale), sep="", end="")
    print(f"{len(timed)} methods are timed in their tables; {len(untimed) - len(missing)} have a reason not to be")
    return 1 if missing or stale else 0


if __name__ == "__main__":
    sys.exit(main())
