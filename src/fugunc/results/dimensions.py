"""A table as a Dataset, with a dimension for each column that names its rows."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from fugunc.errors import InputError
from fugunc.messages.phrases import shown, suggest
from fugunc.results import tables
from fugunc.results.about import About
from fugunc.results.column_labels import UnitOf, label_of
from fugunc.results.rows import KEY, TABLES

_UNIT = "unit"  # is stored with the keys, but only follows from the one before it
_COUNTS = ("year", "point", "step", "number", "samples")


def dataset(tree: xr.DataTree, table: str, where: Mapping[str, object]) -> xr.Dataset:
    if table not in TABLES:
        raise InputError(
            f"there is no table {table}", code="unknown-table", remedy=suggest(table, TABLES), subject=table
        )
    frame = tables.StoredTable(tree, TABLES[table]).frame()
    if frame.empty:
        raise InputError(
            f"this run made no table {table}",
            code="no-such-table",
            remedy=suggest("", [n for n in TABLES if n in tree.children]),
            subject=table,
        )
    for column, wanted in where.items():
        frame = _matching(frame, column, wanted)
    keys = ["case", *(field.name for field in tables.fields(TABLES[table]) if field.role == KEY)]
    single_valued = [key for key in keys if key in where and np.ndim(where[key]) == 0]  # type: ignore[arg-type]
    found = _gridded(frame, keys, single_valued)

    about = About.model_validate_json(tree.attrs["about"])
    for name, variable in found.variables.items():
        label = label_of(table, str(name))
        variable.attrs["long_name"] = label.long_name
        if label.unit is not None:
            variable.attrs["units"] = _units(label.unit, frame, about)
    return found


def _gridded(frame: pd.DataFrame, keys: list[str], single_valued: list[str]) -> xr.Dataset:
    """Each row at the place that its keys name."""
    # A threshold that none of the rows has is no dimension of theirs.
    dimensions = [key for key in keys if key not in (*single_valued, _UNIT) and frame[key].notna().any()]
    coordinates: dict[str, object] = {key: frame[key].iloc[0] for key in single_valued}
    places = []
    shape = []
    for key in dimensions:
        codes, labels = pd.factorize(frame[key].to_numpy(), use_na_sentinel=False)
        coordinates[key] = labels.astype(int) if key in _COUNTS else labels
        places.append(codes)
        shape.append(len(labels))
    if _UNIT in keys:
        quantity = keys[keys.index(_UNIT) - 1]
        units = frame.drop_duplicates(quantity)[_UNIT].to_numpy()
        coordinates[_UNIT] = (quantity, units) if quantity in dimensions else units[0]

    variables = {}
    for column in frame.columns.drop(keys):
        values = frame[column].to_numpy()
        grid = np.full(shape, np.nan if values.dtype.kind == "f" else "", values.dtype)
        grid[tuple(places)] = values if places else values[0]
        variables[column] = (dimensions, grid)
    return xr.Dataset(variables, coordinates)


def _units(unit: str | UnitOf, frame: pd.DataFrame, about: About) -> str:
    """Where the rows have several units, it says where to find each."""
    if isinstance(unit, str):
        return unit
    if unit is UnitOf.OUTPUT:
        found = {about.quantities[name].unit for name in frame["output"].unique()}
    elif unit is UnitOf.RATE:
        found = set(frame[unit.value]) - {""}  # of the rows that have a rate
    else:
        found = set(frame[unit.value])
    if len(found) > 1:
        return "that of each output" if unit is UnitOf.OUTPUT else f"see {unit.value}"
    return next(iter(found), "") or "1"


def _matching(frame: pd.DataFrame, column: str, wanted: object) -> pd.DataFrame:
    if column not in frame:
        raise InputError(
            f"the table has no column {column}",
            code="unknown-column",
            remedy=suggest(column, frame.columns),
            subject=column,
        )
    values = np.atleast_1d(np.asarray(wanted, dtype=object)).tolist()
    for value in values or [None]:
        if not frame[column].isin([value]).any():
            present = (f"{each:g}" if isinstance(each, float) else each for each in frame[column].dropna().unique())
            raise InputError(
                f"no row has {column} = {shown(value)}",
                code="no-rows",
                remedy=suggest(str(value), present),
                subject=column,
            )
    return frame[frame[column].isin(values)]
