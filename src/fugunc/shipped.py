"""Finds the examples and distribution sets, in a wheel or in a checkout."""

import tomllib
from pathlib import Path
from typing import Literal

from fugunc import file_names
from fugunc.errors import InputError
from fugunc.messages.phrases import suggest


def shipped(kind: Literal["examples", "distributions"]) -> dict[str, Path]:
    package = Path(__file__).resolve().parent
    in_wheel = package / "shipped_files"
    folder = (in_wheel if in_wheel.is_dir() else package.parents[1]) / kind
    return dict(sorted((path.stem, path) for path in folder.glob("*.toml")))


def described(kind: Literal["examples", "distributions"]) -> dict[str, str]:
    key = "title" if kind == "examples" else "description"
    return {name: tomllib.loads(path.read_text("utf-8"))[key] for name, path in shipped(kind).items()}


def copy_example(name: str, folder: Path) -> list[Path]:
    """Copy an example, the tables that it names and its later steps. Returns the copies, the scenario first."""
    examples = shipped("examples")
    scenario = examples.get(name.lower())
    if scenario is None:
        raise InputError(
            f"there is no example {name}", code="unknown-example", remedy=suggest(name, examples), subject=name
        )
    file_names.check(folder)
    text = scenario.read_text("utf-8")
    missing = [scenario] + [
        table
        for table in sorted(scenario.parent.glob("*.csv"))
        if f'"{table.name}"' in text and not _same(table, folder / table.name)
    ]
    # A later step reads a file that the user has yet to make, so it is no example of its own.
    missing += sorted((scenario.parent / scenario.stem).glob("*.toml"))
    for source in missing:
        if (folder / source.name).exists() or (folder / source.name).is_symlink():
            raise InputError(
                f"{folder / source.name} exists and is left as it is",
                code="file-exists",
                remedy="name another folder",
                subject=source.name,
            )
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file", code="not-a-folder", remedy="name a folder", subject=str(folder))
    folder.mkdir(parents=True, exist_ok=True)
    copies = []
    try:
        for source in missing:
            with (folder / source.name).open("xb") as copy:
                copies.append(folder / source.name)
                copy.write(source.read_bytes())
    except OSError:  # half a table would be read as a whole one
        for path in copies:
            path.unlink()
        raise
    return copies


def _same(source: Path, copy: Path) -> bool:
    return copy.is_file() and copy.read_bytes() == source.read_bytes()
