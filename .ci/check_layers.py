"""Fails if a source file uses a layer above its own, by the table in docs/architecture.md."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT: Path = Path(__file__).parent.parent


def heights() -> dict[str, int]:
    """The row of each top-level module, counted from the bottom."""
    section: str = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("## Layers")[1].split("\n## ")[0]
    rows: list[str] = [line.split("|")[2] for line in section.splitlines() if line.startswith("| ")][1:]
    return {module: height for height, row in enumerate(reversed(rows)) for module in re.findall(r"`(?:src/)?(\w+)`", row)}


def homes() -> dict[str, str]:
    """The module of each name that the crate's root re-exports."""
    root: str = (ROOT / "src/lib.rs").read_text(encoding="utf-8")
    paths: list[tuple[str, str]] = re.findall(r"(?m)^(?:pub use |    )(\w+)::(.*)", root)
    return {name: module for module, rest in paths for name in re.findall(r"\b[A-Z]\w+", rest)}


def first_names(code: str) -> Iterator[str]:
    """What follows `crate::` in each path."""
    yield from re.findall(r"\bcrate::(\w+)", code)
    for group in re.findall(r"\bcrate::\{([^;]*)\}", code):
        yield from re.findall(r"(?:^|,)\s*(\w+)", group)


def main() -> int:
    height, home = heights(), homes()
    faults: list[str] = []
    for file in sorted([*ROOT.glob("src/*/**/*.rs"), *ROOT.glob("arch/**/*.rs")]):
        parts: tuple[str, ...] = file.relative_to(ROOT).parts
        if parts[:2] in (("src", "guide"), ("arch", "tests")):
            continue
        own: str = parts[1] if parts[0] == "src" else parts[0]
        code: str = re.sub(r"//.*", "", file.read_text(encoding="utf-8"))
        used: set[str] = {home.get(name, name) for name in first_names(code)}
        faults += [f"{file.relative_to(ROOT)} uses `{module}`" for module in sorted(used) if height[module] > height[own]]
    print(*faults, f"{len(faults)} uses of a higher layer, among {len(height)} modules", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
