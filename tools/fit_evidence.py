"""Rebuilds evidence.json, the set cropland, and the tables and figure of docs/evidence.md from the data files."""

import argparse
from pathlib import Path

from evidence_fit.page import draw_coverage
from evidence_fit.rebuild import CHART, rebuild


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_folder", type=Path, help="holds the CSV files that docs/evidence.md lists")
    try:
        rebuilt = rebuild(parser.parse_args().data_folder)
    except FileNotFoundError as error:
        parser.error(f"{error.filename} is missing; docs/evidence.md lists the files that the folder must hold")
    for path, text in rebuilt.texts.items():
        path.write_text(text, "utf-8")
    draw_coverage(rebuilt.panels, CHART)
    print(*rebuilt.texts, CHART, sep="\n")


if __name__ == "__main__":
    main()
