"""Lists a crate's public items, signatures and trait implementations, one to a line, from rustdoc's JSON."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

Node = dict[str, Any]

# Compiler internals that no stable program can name.
UNSTABLE_TRAITS: set[str] = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}

OPERANDS: dict[str, str] = {"BitmapOperand": "bitmap::RoaringBitmap", "TreemapOperand": "treemap::RoaringTreemap"}

# These name the kind of a node, which its text shows well enough.
PLAIN_KEYS: set[str] = {
    "angle_bracketed", "args", "assoc_type", "generic_params", "modifier", "primitive", "resolved_path", "struct_field",
    "trait", "trait_bound", "type",
}


def clause(word: str, parts: list[str]) -> str:
    return f" {word} {', '.join(parts)}" if parts else ""


class Crate:
    """One crate's public surface, as lines that do not depend on how it is written."""

    def __init__(self, path: str, owned_operands: bool = False) -> None:
        with open(path, encoding="utf-8") as file:
            document: Node = json.load(file)
        self.index: Node = document["index"]
        self.operands: dict[str, str] = OPERANDS if owned_operands else {}
        self.paths: dict[int, list[str]] = {}
        self.find_paths(document["root"], "")

    def item(self, item_id: int) -> Node:
        return self.index[str(item_id)]

    def find_paths(self, item_id: int, path: str) -> None:
        self.paths.setdefault(item_id, []).append(path)
        for child_id in self.item(item_id)["inner"].get("module", {}).get("items", []):
            child: Node = self.item(child_id)
            target: Node = child["inner"].get("use", child)
            # What a stand-in takes from uproar is listed there.
            if str(target["id"]) in self.index:
                self.find_paths(target["id"], f"{path}::{target['name']}".lstrip(":"))

    def show(self, node: Any, names: dict[str, str]) -> str:
        """A type or bound without lifetimes, with `Self` and type parameters replaced."""
        if isinstance(node, list):
            return ",".join(filter(None, (self.show(part, names) for part in node)))
        if not isinstance(node, dict):
            return "" if node in (None, False, "none") else str(node)
        if "generic" in node:
            return str(names.get(node["generic"], node["generic"]))
        if "path" in node:
            name: str = max(self.paths.get(node["id"], [node["path"].split("::")[-1]]), key=len)
            arguments: str = self.show(node["args"], names)
            return f"{name}<{arguments}>" if arguments else name
        if "borrowed_ref" in node:
            return ("&mut " if node["borrowed_ref"]["is_mutable"] else "&") + self.show(node["borrowed_ref"]["type"], names)
        fields = ((key, self.show(value, names)) for key, value in node.items() if key not in ("lifetime", "outlives"))
        return " ".join(text if key in PLAIN_KEYS else f"{key}({text})" for key, text in fields if text)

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
        output: str = self.show(function["sig"]["output"], names) or "()"
        return f"{unsafe}fn {item['name']}({inputs}) -> {output}{clause('where', bounds)}"

    def implementation(self, item_id: int) -> Iterator[str]:
        block: Node = self.item(item_id)["inner"]["impl"]
        names: dict[str, str] = {}
        bounds: list[str] = self.bounds(block["generics"], names)
        # What is implemented for any operand is implemented for the owned set.
        for trait, owned in self.operands.items():
            if len(bounds) == 1 and bounds[0].endswith(f": {trait}"):
                names, bounds = dict.fromkeys(names, owned), []
        names["Self"] = self.show(block["for"], names)
        if block["trait"] is None:
            yield from (f"{names['Self']} {self.member(member, {'Self': names['Self']})}" for member in block["items"])
        elif not (block["blanket_impl"] or block["is_negative"] or block["trait"]["path"] in UNSTABLE_TRAITS):
            types: list[str] = sorted(self.member(m, names) for m in block["items"] if "assoc_type" in self.item(m)["inner"])
            yield f"impl {self.show(block['trait'], names)} for {names['Self']}{clause('where', bounds)}{clause('with', types)}"

    def surface(self) -> Iterator[str]:
        for item_id, paths in self.paths.items():
            ((kind, inner),) = self.item(item_id)["inner"].items()
            yield from (f"{kind} {path}" for path in paths)
            members: list[int] = inner["items"] if kind == "trait" else []
            if kind == "enum":
                yield from (f"variant {max(paths, key=len)}::{self.item(variant)['name']}" for variant in inner["variants"])
            if kind in ("function", "constant", "type_alias"):
                members = [item_id]
            if kind == "struct":
                if inner["kind"] == "unit":
                    yield f"constructible {max(paths, key=len)}"
                elif "plain" in inner["kind"]:
                    members = inner["kind"]["plain"]["fields"]
            yield from (f"{max(paths, key=len)} {self.member(member, {})}" for member in members)
            for block in inner.get("impls", inner.get("implementations", [])):
                yield from self.implementation(block)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("json")
    parser.add_argument("--owned-operands", action="store_true", help="show what takes any operand as taking the owned set")
    options = parser.parse_args()
    print(*sorted(set(Crate(options.json, options.owned_operands).surface())), sep="\n")


if __name__ == "__main__":
    main()
