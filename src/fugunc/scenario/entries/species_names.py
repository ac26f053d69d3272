"""The key `species`, which names the species of a fit's `values`."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from fugunc.errors import InputError
from fugunc.messages.phrases import count, listed, shown
from fugunc.reading.measurements.observations import Placed

KEY = "species"


def as_written(found: Placed) -> dict[str, object]:
    """The key as a scenario has it, or nothing unless each value has a species of its own."""
    names = {each.species for _, each in found} - {""}
    if len(names) < len(found):
        return {}
    return {KEY: [{"name": each.species, "group": each.group} if each.group else each.species for _, each in found]}


def named(found: Placed, written: object) -> Placed:
    if not isinstance(written, list) or len(written) != len(found):
        raise InputError(
            f"species must be a list with one name for each of the {count(len(found), 'value')}",
            code="number-of-values",
            remedy="name them in the order of the values, between square brackets",
        )
    with_names = []
    for (place, observation), item in zip(found, written, strict=True):
        name, group = _name_and_group(item)
        with_names.append((place, replace(observation, species=name, group=group)))
    names = Counter(each.species for _, each in with_names)
    if repeated := [name for name, times in names.items() if times > 1]:
        raise InputError(
            f"species names {listed(repeated, most=6)} more than once",
            code="repeated-species",
            remedy="give each species one value, such as the geometric mean of its tests",
        )
    return with_names


def _name_and_group(item: object) -> tuple[str, str]:
    fields = item if isinstance(item, Mapping) else {"name": item}
    name = fields.get("name")
    group = fields.get("group", "")
    if set(fields) <= {"name", "group"} and isinstance(name, str) and isinstance(group, str) and name.strip():
        return name.strip(), group.strip()
    raise InputError(
        f"{shown(item)} in species is not a name",
        code="wrong-type",
        remedy='write "Daphnia magna", or { name = "Daphnia magna", group = "Crustaceans" }',
    )
