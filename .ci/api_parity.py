"""Fails if `roaring` has a public item, signature or trait implementation that uproar, or a stand-in, lacks.

Usage: api_parity.py ROARING_JSON UPROAR_JSON, both written by rustdoc.
"""

import json
import sys
from collections.abc import Iterator
from typing import Any

Node = dict[str, Any]

# Compiler internals that no stable program can name.
UNSTABLE_TRAITS: set[str] = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}

OPERANDS: dict[str, str] = {"::BitmapOperand": "::bitmap::RoaringBitmap", "::TreemapOperand": "::treemap::RoaringTreemap"}


class Crate:
    """One crate's public surface, as lines that do not depend on how it is written."""

    def __init__(self, path: str) -> None:
        with open(path, encoding="utf-8") as file:
            document: Node = json.load(file)
        self.index: Node = document["index"]
        self.paths: dict[int, list[str]] = {}
        self.find_paths(document["root"], "")

    def item(self, item_id: int) -> Node:
        return self.index[str(item_id)]

    def find_paths(self, item_id: int, path: str) -> None:
        self.paths.setdefault(item_id, []).append(path)
        for child_id in self.item(item_id)["inner"].get("module", {}).get("items", []):
            child: Node = self.item(child_id)
            target: Node = child["inner"].get("use", child)
            self.find_paths(target["id"], f"{path}::{target['name']}")

    def show(self, node: Any, names: dict[str, str]) -> str:
        """A type or bound without lifetimes, with `Self` and type parameters replaced."""
        if isinstance(node, list):
            return ",".join(filter(None, (self.show(part, names) for part in node)))
        if not isinstance(node, dict):
            return "" if node is None or node is False else str(node)
        if "generic" in node:
            return str(names.get(node["generic"], node["generic"]))
        if "path" in node:
            name: str = max(self.paths.get(node["id"], [node["path"].split("::")[-1]]), key=len)
            arguments: str = self.show(node["args"], names)
            return f"{name}({arguments})" if arguments else name
        fields = ((key, self.show(value, names)) for key, value in node.items() if key not in ("lifetime", "outlives"))
        return " ".join(f"{key}({text})" for key, text in fields if text)

    def bounds(self, generics: Node, names: dict[str, str]) -> list[str]:
        """Numbers the type parameters in `names`, and lists their bounds wherever they stand."""
        pairs: list[tuple[Node, list[Node]]] = []
        for parameter in generics["params"]:
            if "type" in parameter["kind"]:
                names[parameter["name"]] = f"T{len(names)}"
                pairs.append(({"generic": parameter["name"]}, parameter["kind"]["type"]["bounds"]))
        for predicate in generics["where_predicates"]:
            pairs.append((predicate["bound_predicate"]["type"], predicate["bound_predicate"]["bounds"]))
        shown = ((self.show(subject, names), self.show(bound, names)) for subject, bounds in pairs for bound in bounds)
        return sorted(f"{subject}: {bound}" for subject, bound in shown if bound)

    def member(self, item_id: int, outer: dict[str, str]) -> str:
        item, names = self.item(item_id), dict(outer)
        function: Node | None = item["inner"].get("function")
        if function is None:
            return f"{item['name']}: {self.show(item['inner'], names)}"
        bounds: list[str] = self.bounds(function["generics"], names)
        inputs: str = self.show([kind for _, kind in function["sig"]["inputs"]], names)
        unsafe: str = "unsafe " if function["header"]["is_unsafe"] else ""
        return f"{unsafe}fn {item['name']}({inputs}) -> {self.show(function['sig']['output'], names)} where {bounds}"

    def implementation(self, item_id: int) -> Iterator[str]:
        block: Node = self.item(item_id)["inner"]["impl"]
        names: dict[str, str] = {}
        bounds: list[str] = self.bounds(block["generics"], names)
        # What is implemented for any operand is implemented for the owned set.
        for trait, owned in OPERANDS.items():
            if len(bounds) == 1 and f"trait({trait})" in bounds[0]:
                names, bounds = dict.fromkeys(names, f"resolved_path({owned})"), []
        names["Self"] = self.show(block["for"], names)
        if block["trait"] is None:
            yield from (f"{names['Self']} {self.member(member, {'Self': names['Self']})}" for member in block["items"])
        elif not (block["blanket_impl"] or block["is_negative"] or block["trait"]["path"] in UNSTABLE_TRAITS):
            types: list[str] = sorted(self.member(m, names) for m in block["items"] if "assoc_type" in self.item(m)["inner"])
            yield f"impl {self.show(block['trait'], names)} for {names['Self']} where {bounds} {types}"

    def surface(self) -> Iterator[str]:
        for item_id, paths in self.paths.items():
            ((kind, inner),) = self.item(item_id)["inner"].items()
            yield from (f"{kind} {path}" for path in paths)
            members: list[int] = inner["items"] if kind == "trait" else []
            if kind == "struct":
                if inner["kind"] == "unit":
                    yield f"constructible {max(paths, key=len)}"
                elif "plain" in inner["kind"]:
                    members = inner["kind"]["plain"]["fields"]
            yield from (f"{max(paths, key=len)} {self.member(member, {})}" for member in members)
            for block in inner.get("impls", inner.get("implementations", [])):
                yield from self.implementation(block)


# roaring 0.12 widened this field, and one type cannot have both.
CHANGED_SINCE: set[str] = {"::bitmap::Statistics n_values_run_containers: struct_field(primitive(u32))"}


def main() -> int:
    theirs, ours = (set(Crate(path).surface()) for path in sys.argv[1:3])
    theirs -= CHANGED_SINCE
    for line in sorted(theirs - ours):
        print("missing:", line)
    print(f"roaring has {len(theirs)} public items, of which uproar lacks {len(theirs - ours)}")
    return 1 if theirs - ours or len(theirs) < 200 else 0


if __name__ == "__main__":
    sys.exit(main())
