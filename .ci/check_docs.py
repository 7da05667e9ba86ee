"""Fails if a public method lacks a whole example or its own source, or if a link is dead.

Usage: check_docs.py UPROAR_JSON HTML_FOLDER, both written by rustdoc.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from list_api import Crate, Node

ROOT: Path = Path(__file__).parent.parent
PAGES: list[Path] = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def has_hidden_line(markdown: str) -> bool:
    """Such a line is lost when the example is pasted, and shows outside rustdoc."""
    blocks: list[tuple[str, str]] = re.findall(r"(?ms)^```(\w*)\n(.*?)^```", markdown)
    return any(language in ("", "rust") and re.search(r"(?m)^\s*#( |$)", code) for language, code in blocks)


def methods(crate: Crate) -> Iterator[Node]:
    for item_id in crate.paths:
        (inner,) = crate.item(item_id)["inner"].values()
        for block_id in inner.get("impls", []):
            block: Node = crate.item(block_id)["inner"]["impl"]
            if block["trait"] is None:
                yield from (crate.item(member) for member in block["items"])


def item_faults(crate: Crate) -> Iterator[str]:
    all_methods: list[Node] = list(methods(crate))
    if len(all_methods) < 300:
        yield f"only {len(all_methods)} methods were found"
    for method in all_methods:
        span: Node = method["span"]
        place: str = f"{span['filename']}:{span['begin'][0]}: `{method['name']}`"
        if "```" not in (method["docs"] or ""):
            yield f"{place} has no example"
        line: str = read(ROOT / span["filename"]).splitlines()[span["begin"][0] - 1]
        if not re.search(rf"\bfn {method['name']}\b", line):
            yield f"{place} is not a plain `fn` there"
    for item in crate.index.values():
        if item["crate_id"] == 0 and has_hidden_line(item["docs"] or ""):
            yield f"`{item['name']}` has an example with a hidden line"


def markdown_faults(page: Path) -> Iterator[str]:
    text: str = re.sub(r"(?ms)^```.*?^```|`[^`\n]*`(?!\])", "", read(page))
    targets: dict[str, str] = dict(re.findall(r"(?m)^\[([^]]+)\]: (\S+)$", text))
    yield from (f"{page.name}: [{label}] is not defined" for label in re.findall(r"\]\[([^]]+)\]", text) if label not in targets)
    for target in [*targets.values(), *re.findall(r"\]\((?!http)([^)]+)\)", text)]:
        name, _, anchor = target.partition("#")
        file: Path = page.parent / name if name else page
        headings: list[str] = re.findall(r"(?m)^#+ (.*)", read(file)) if file.exists() else []
        if not file.exists() or (anchor and anchor not in (re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings)):
            yield f"{page.name}: {target} is dead"


def html_faults(page: Path) -> Iterator[str]:
    # Inherited docs link to anchors on the standard library's own pages.
    text: str = re.split(r'<h2 id="(?:trait-)?implementors"|<h2 id="trait-implementations"', read(page).partition("<main>")[2])[0]
    for target in set(re.findall(r'<(?:a|img)[^>]* (?:href|src)="(?!https?:|data:)([^"]+)"', text)):
        name, _, anchor = target.partition("#")
        file: Path = page.parent / name if name else page
        if not file.exists() or (anchor and not anchor[0].isdigit() and f'id="{anchor}"' not in read(file)):
            yield f"{page}: {target} is dead"


def main() -> int:
    html: list[Path] = sorted(Path(sys.argv[2]).rglob("*.html"))
    faults: list[str] = list(item_faults(Crate(sys.argv[1])))
    faults += [fault for page in PAGES for fault in markdown_faults(page)]
    faults += [fault for page in html for fault in html_faults(page)]
    faults += [f"{page.name} is not in the guide" for page in PAGES[1:] if not (Path(sys.argv[2]) / "guide" / page.stem.lower()).is_dir()]
    print(*faults, f"{len(faults)} faults in {len(PAGES)} Markdown and {len(html)} HTML pages", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
