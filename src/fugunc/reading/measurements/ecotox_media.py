"""What a concentration in ECOTOX is of. Per kg of soil, of diet and of body weight are different things."""

import re
from dataclasses import dataclass

from fugunc.errors import InputError
from fugunc.models.declaration import InputSpec
from fugunc.reading import units
from fugunc.reading.measurements import observations


@dataclass(frozen=True)
class Medium:
    name: str  # as an input declares it
    unit: str
    full_unit: str
    words: str

    def conversion(self, unit: str) -> units.Conversion | None:
        # The stand-in for no stated medium is a diet only so that ppm means mg/kg.
        return observations.conversion_or_none(unit, InputSpec("value", self.unit, "", medium=self.name or "diet"))

    def suits(self, spec: InputSpec) -> bool:
        try:
            units.conversion(self.unit, spec)
        except InputError:
            return False
        return spec.medium in ("", self.name)


WATER = Medium("water", "mg/L", "mg/L", "mass per volume of water")
_SOIL = Medium("soil", "mg/kg", "mg/kg soil", "mass per mass of soil")
_DIET = Medium("diet", "mg/kg", "mg/kg diet", "mass per mass of diet")
_DOSE = Medium("dose", "mg/kg", "mg/kg bw", "mass per body weight")
_DAILY_DOSE = Medium("dose", "mg/kg/day", "mg/kg bw/day", "mass per body weight and day")
_UNSTATED = Medium("", "mg/kg", "mg/kg", "mass per mass")
MEDIA = (WATER, _SOIL, _DIET, _DOSE, _DAILY_DOSE, _UNSTATED)


def is_bare(unit: str) -> bool:
    """Whether it is like ppm and mg/kg, which do not say what they are of."""
    return bool(re.fullmatch(r"(?i)(ai )?(pp[mb]|\w?g/k?g)", unit))


def of(unit: str, habitat: str, media_type: str, exposure_type: str) -> Medium | None:
    if is_bare(unit):
        medium = _by_test("pp" in unit.lower(), habitat, media_type.lower(), exposure_type.lower())
        return medium if medium.conversion(unit) else None
    marked = {WATER: "", _SOIL: "soil", _DIET: "diet|food|feed", _DOSE: r"bdwt|b\.?w|body", _DAILY_DOSE: ""}
    for medium, mark in marked.items():
        if re.search(mark, unit.lower()) and medium.conversion(unit):
            return medium
    return None


def _by_test(parts_per: bool, habitat: str, media_type: str, exposure_type: str) -> Medium:
    if habitat == "aquatic":
        return WATER if parts_per else _UNSTATED
    if re.match(r"food|diet|fd$", exposure_type):
        return _DIET if parts_per else _UNSTATED  # mg/kg may be of the food or of the animal
    if re.search(r"gavage|capsule|^gv$", exposure_type):
        return _UNSTATED if parts_per else _DOSE
    if re.search(r"soil|^(art|nat|uks)$", media_type):
        return _SOIL
    in_water = habitat == "any" and re.search(r"water|^([fs]w|nr|)/?$", media_type)
    return WATER if parts_per and in_water else _UNSTATED
