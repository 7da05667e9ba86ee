"""Prints llvm-mca's cycles per iteration for the vector loops of each NEON kernel.

Usage: estimate_loops.py ASSEMBLY
"""

import re
import subprocess
import sys
from collections.abc import Iterator

CORES: list[str] = ["neoverse-n1", "neoverse-v2"]


def kernels(assembly: str) -> Iterator[tuple[str, list[str]]]:
    for match in re.finditer(r"^\S*4neon\S*7KERNELS\S*?\d+([a-z_]+?)(?:17h\w+)?:\n(.*?)^\.Lfunc_end", assembly, re.MULTILINE | re.DOTALL):
        yield match[1], [line.strip() for line in match[2].splitlines()]


def loops(lines: list[str]) -> Iterator[list[str]]:
    """The stretches from a label to a branch back to it that hold no other such stretch."""
    labels: dict[str, int] = {line[:-1]: index for index, line in enumerate(lines) if line.endswith(":")}
    spans: list[tuple[int, int]] = []
    for end, line in enumerate(lines):
        start: int = labels.get(line.split()[-1], end) if line else end
        if start < end and all(inner_start < start for inner_start, _ in spans):
            spans.append((start, end))
            yield [line for line in lines[start : end + 1] if line and not line.startswith(".")]


def cycles(body: list[str], core: str) -> str:
    command: list[str] = ["llvm-mca-22", "-mtriple=aarch64", f"-mcpu={core}", "-iterations=100"]
    report: str = subprocess.run(command, input="\n".join(body), capture_output=True, text=True, check=True).stdout
    return f"{core} {int(report.split('Total Cycles:')[1].split()[0]) / 100:.1f}"


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        assembly: str = file.read()
    for name, lines in kernels(assembly):
        for body in loops(lines):
            if any(re.search(r"\bv\d+\.", line) for line in body):
                print(f"{name}: {len(body)} instructions;", ", ".join(cycles(body, core) for core in CORES))


if __name__ == "__main__":
    main()
