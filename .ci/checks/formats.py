"""Validate notebooks with nbformat, and swap their scripts with jupytext."""

import json
import subprocess
import sys
from pathlib import Path

import jupytext  # type: ignore[import-untyped, import-not-found, unused-ignore]
import nbformat


def cells(notebook: nbformat.NotebookNode) -> list[tuple[str, str, list[str]]]:
    return [(c.cell_type, c.source.rstrip("\n"), c.metadata.get("tags", [])) for c in notebook.cells]


def validated(path: Path) -> nbformat.NotebookNode:
    # Given the JSON, and not the file, nbformat cannot mend it first.
    text = path.read_text(encoding="utf-8")
    nbformat.validate(json.loads(text))
    notebook: nbformat.NotebookNode = nbformat.reads(text, as_version=4)  # type: ignore[no-untyped-call, unused-ignore]
    return notebook


def check(tailbook: str, path: Path) -> None:
    def convert(source: Path, target: Path) -> None:
        subprocess.run([tailbook, "run", "--no-run", source, "-o", target], check=True)

    want = cells(validated(path))
    script, back = path.with_suffix(".script.go"), path.with_suffix(".back.ipynb")
    convert(path, script)
    theirs = jupytext.read(script)
    assert cells(theirs) == want, f"jupytext reads other cells from {script.name}"
    assert theirs.metadata.kernelspec.name == "tailbook"
    convert(script, back)
    assert cells(validated(back)) == want, f"{path.name} changes in a round trip"
    jupytext.write(validated(path), script, fmt="go:percent")
    convert(script, back)
    assert cells(validated(back)) == want, f"jupytext's {script.name} is misread"
    print(f"{path.name}: valid, and the same as a script")


if __name__ == "__main__":
    for name in sys.argv[2:]:
        check(sys.argv[1], Path(name))
