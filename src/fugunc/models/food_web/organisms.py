"""KABAM's seven trophic levels, and its twelve birds and mammals."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fugunc.models.wildlife import Receptor

SEDIMENT = "sediment"
SEDIMENT_MAKE_UP = {"lipid": 0.0, "nlom": 0.04, "water": 0.96}  # as a food


@dataclass(frozen=True)
class TrophicLevel:
    name: str
    lipid: float
    nlom: float  # non-lipid organic matter
    weight: float | None = None  # kg; phytoplankton has none
    porewater_share: float = 0.0  # of the water that it breathes
    lipid_digested: float = 0.0
    nlom_digested: float = 0.0
    diet: Mapping[str, float] = field(default_factory=dict)
    filters: bool = False  # it eats the solids in the water that it breathes

    @property
    def label(self) -> str:
        return in_words(self.name).capitalize()

    @property
    def is_animal(self) -> bool:
        return self.weight is not None

    @property
    def foods(self) -> tuple[str, ...]:
        """What it can eat: sediment, and the levels below it."""
        if not self.is_animal:
            return ()
        return (SEDIMENT, *NAMES[: NAMES.index(self.name)])

    def share_of(self, food: str) -> str:
        """The name of the input."""
        return f"{self.name}_diet_{food}"


def in_words(name: str) -> str:
    return name.replace("_", " ")


_BOTTOM_DIET = {SEDIMENT: 0.34, "phytoplankton": 0.33, "zooplankton": 0.33}
LEVELS = (
    TrophicLevel("phytoplankton", lipid=0.02, nlom=0.08),
    TrophicLevel(
        "zooplankton",
        lipid=0.03,
        nlom=0.12,
        weight=1e-7,
        lipid_digested=0.72,
        nlom_digested=0.72,
        diet={"phytoplankton": 1},
    ),
    TrophicLevel(
        "benthic_invertebrates",
        lipid=0.03,
        nlom=0.21,
        weight=1e-4,
        porewater_share=0.05,
        lipid_digested=0.75,
        nlom_digested=0.75,
        diet=_BOTTOM_DIET,
    ),
    TrophicLevel(
        "filter_feeders",
        lipid=0.02,
        nlom=0.13,
        weight=1e-3,
        porewater_share=0.05,
        lipid_digested=0.75,
        nlom_digested=0.75,
        diet=_BOTTOM_DIET,
        filters=True,
    ),
    TrophicLevel(
        "small_fish",
        lipid=0.04,
        nlom=0.23,
        weight=0.01,
        porewater_share=0.05,
        lipid_digested=0.92,
        nlom_digested=0.6,
        diet={"zooplankton": 0.5, "benthic_invertebrates": 0.5},
    ),
    TrophicLevel(
        "medium_fish",
        lipid=0.04,
        nlom=0.23,
        weight=0.1,
        porewater_share=0.05,
        lipid_digested=0.92,
        nlom_digested=0.6,
        diet={"benthic_invertebrates": 0.5, "small_fish": 0.5},
    ),
    TrophicLevel(
        "large_fish", lipid=0.04, nlom=0.23, weight=1.0, lipid_digested=0.92, nlom_digested=0.6, diet={"medium_fish": 1}
    ),
)
NAMES = tuple(level.name for level in LEVELS)


def _receptor(name: str, taxon: str, grams: float, **diet: float) -> Receptor:
    return Receptor(name, in_words(name).capitalize(), taxon, grams, diet=tuple(diet.items()))


RECEPTORS = (
    _receptor("shrew", "mammal", 18, benthic_invertebrates=1),
    _receptor("rice_rat", "mammal", 85, benthic_invertebrates=0.34, filter_feeders=0.33, small_fish=0.33),
    _receptor("small_mink", "mammal", 450, medium_fish=1),
    _receptor("large_mink", "mammal", 1800, medium_fish=1),
    _receptor("small_otter", "mammal", 5000, medium_fish=1),
    _receptor("large_otter", "mammal", 15000, large_fish=1),
    _receptor("sandpiper", "bird", 20, benthic_invertebrates=0.33, filter_feeders=0.33, small_fish=0.34),
    _receptor("crane", "bird", 6700, benthic_invertebrates=0.33, filter_feeders=0.33, medium_fish=0.34),
    _receptor("rail", "bird", 70, benthic_invertebrates=0.5, small_fish=0.5),
    _receptor("heron", "bird", 2900, benthic_invertebrates=0.5, medium_fish=0.5),
    _receptor("osprey", "bird", 1250, medium_fish=1),
    _receptor("pelican", "bird", 7500, large_fish=1),
)
