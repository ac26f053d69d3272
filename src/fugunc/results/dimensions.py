"""A table as a Dataset, with a dimension for each column that names its rows."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from fugunc.errors import InputError
from fugunc.phrases import shown, suggest
from fugunc.results import tables
from fugunc.results.rows import KEY, TABLES

_UNIT = "unit"  # is stored with the keys, but only follows from the one before it
_COUNTS = ("year", "point", "step", "number", "samples")


def dataset(tree: xr.DataTree, table: str, where: Mapping[str, object]) -> xr.Dataset:
    if table not in TABLES:
        raise InputError(f"there is no table {table}; {suggest(table, TABLES)}")
    frame = tables.StoredTable(tree, TABLES[table]).frame()
    if frame.empty:
        raise InputError(f"this run made no table {table}; {suggest('', [n for n in TABLES if n in tree.children])}")
    for column, wanted in where.items():
        frame = _matching(frame, column, wanted)
    keys = ["case", *(field.name for field in tables.fields(TABLES[table]) if field.role == KEY)]
    chosen = [key for key in keys if key in where and np.ndim(where[key]) == 0]  # type: ignore[arg-type]
    # A threshold that none of the rows has is no dimension of theirs.
    dimensions = [key for key in keys if key not in (*chosen, _UNIT) and frame[key].notna().any()]
    coded = {key: pd.factorize(frame[key].to_numpy(), use_na_sentinel=False) for key in dimensions}
    places, shape = tuple(codes for codes, _ in coded.values()), [len(labels) for _, labels in coded.values()]

    def spread(column: str) -> tuple[list[str], np.ndarray]:
        values = frame[column].to_numpy()
        full = np.full(shape, np.nan if values.dtype.kind == "f" else "", values.dtype)
        full[places] = values if places else values[0]
        return dimensions, full

    coordinates: dict[str, object] = {key: frame[key].iloc[0] for key in chosen}
    coordinates |= {key: labels.astype(int) if key in _COUNTS else labels for key, (_, labels) in coded.items()}
    if _UNIT in keys:
        of = keys[keys.index(_UNIT) - 1]
        units = frame.drop_duplicates(of)[_UNIT].to_numpy()
        coordinates[_UNIT] = (of, units) if of in dimensions else units[0]
    return xr.Dataset({column: spread(column) for column in frame if column not in keys}, coordinates)


def _matching(frame: pd.DataFrame, column: str, wanted: object) -> pd.DataFrame:
    if column not in frame:
        raise InputError(f"the table has no column {column}; {suggest(column, frame.columns)}")
    values = np.atleast_1d(np.asarray(wanted, dtype=object)).tolist()
    for value in values or [None]:
        if not frame[column].isin([value]).any():
            present = (f"{each:g}" if isinstance(each, float) else each for each in frame[column].dropna().unique())
            raise InputError(f"no row has {column} = {shown(value)}; {suggest(str(value), present)}")
    return frame[frame[column].isin(values)]
