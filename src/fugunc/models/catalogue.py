"""The built-in models by name, with their options."""

import itertools
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

from fugunc.models import aquatic, earthworm, ionisation
from fugunc.models.declaration import Declaration, InputSpec
from fugunc.models.foliar import uses as foliar
from fugunc.models.food_web import model as food_web
from fugunc.models.food_web import organisms
from fugunc.models.fugacity import levels
from fugunc.models.fugacity.eqc import EQC
from fugunc.models.fugacity.forest import FOREST
from fugunc.models.wildlife import ALLOMETRY, DEFAULT_RECEPTORS, Receptor

_OF_RELEASE_2 = ("earthworm", "aquatic", "level1", "level2", "level3", "level4")
ENVIRONMENTS = {"forest": FOREST, "eqc": EQC}
_OPTIONS_WITH_OWN_INPUTS = ("environment", "use", "residues")
# The form shows these first even where they are not needed, as most assessors have their own values.
ALWAYS_SHOWN = ("koc", "organic_carbon", "soil_organic_carbon", "sediment_organic_carbon")
# What each choice of each option means, for one who has not read the manual.
CHOICES: dict[str, dict[str | bool, str]] = {
    "uptake": {
        "two-route": "The worm takes up from soil and from pore water, as in EPA's equation.",
        "soil": "Only the soil term of EPA's equation.",
        "porewater": "Only the pore-water term of EPA's equation.",
        "jager": "Jager's equation, which also counts the worm's water.",
    },
    "soil_basis": {
        "volume": "The soil concentration is per litre, as the equations want it.",
        "mass": "Per kg of soil: only to reproduce an assessment that did so.",
    },
    "estimate": {
        False: "A missing Koc or Kow is not estimated.",
        True: "A missing Koc or Kow is estimated from the solubility.",
    },
    "derive_noael": {
        False: "A missing mammal NOAEL is not derived from the NOAEC.",
        True: "A missing mammal NOAEL is the NOAEC / 20, as in T-REX.",
    },
    "ionisation": {
        "none": "The chemical is neutral.",
        "acid": "An acid, whose sorption and volatility follow its pKa and the soil pH.",
        "base": "A base, whose sorption follows its pKa, and its volatility the soil pH too.",
    },
    "use": {
        "spray": "A spray, which leaves residues on food and on the ground.",
        "granules": "Granules, which are assessed by the LD50s on a square foot alone.",
        "seed": "A seed treatment, with the treated seed as the only food.",
    },
    "residues": {
        "upper": "The screening residues are EPA's upper-bound Kenaga values.",
        "mean": "The screening residues are EPA's mean Kenaga values.",
    },
    "amphibians": {
        False: "No amphibians are added to the animals.",
        True: "Amphibians of 1.4, 37 and 238 g are assessed too, as in T-HERPS. Only for a spray.",
    },
    "environment": {"forest": "The sprayed forest of Zitko & McLeese (1980).", "eqc": "The standard EQC region."},
}
# The rival equations, as a sentence names them after "with".
FORMS = {
    "uptake": {
        "two-route": "uptake from both soil and pore water",
        "soil": "uptake from soil alone",
        "porewater": "uptake from pore water alone",
        "jager": "Jager's equation for uptake",
    }
}


@dataclass(frozen=True)
class BuiltIn:
    declare: Callable[..., Declaration]  # takes the options by name
    options: Mapping[str, tuple[str | bool, ...]]  # the choices, the default first
    has_receptors: bool = False
    forms: tuple[str, ...] = ()  # the options whose choices are rival equations, which a verdict is tried with
    receptors: tuple[Receptor, ...] = DEFAULT_RECEPTORS  # where a scenario has none of its own
    taxa: tuple[str, ...] = tuple(ALLOMETRY)  # that a receptor may have
    foods: tuple[str, ...] = ()  # where each receptor needs a diet, what it may name

    def with_defaults(self, **chosen: object) -> Declaration:
        defaults = {name: choices[0] for name, choices in self.options.items()}
        return self.declare(**defaults | ({"receptors": self.receptors} if self.has_receptors else {}) | chosen)


def _with_ionisation(neutral: BuiltIn) -> BuiltIn:
    def declare(**chosen: object) -> Declaration:
        choice = str(chosen.pop("ionisation"))
        return ionisation.with_option(neutral.declare(**chosen), choice)

    return replace(neutral, declare=declare, options={**neutral.options, "ionisation": ionisation.CHOICES})


def _level(level: int) -> BuiltIn:
    return BuiltIn(
        lambda environment, estimate: levels.declare(level, ENVIRONMENTS[environment], estimate),
        {"environment": tuple(ENVIRONMENTS), "estimate": (False, True)},
    )


MODELS = {
    "earthworm": _with_ionisation(
        BuiltIn(
            earthworm.declare,
            {
                "uptake": tuple(earthworm.UPTAKE),
                "soil_basis": tuple(earthworm.SOIL_BASIS),
                "estimate": (False, True),
                "derive_noael": (False, True),
            },
            has_receptors=True,
            forms=("uptake",),
        )
    ),
    "aquatic": BuiltIn(aquatic.declare, {}),
    "foliar": BuiltIn(
        foliar.declare,
        {"use": foliar.USES, "residues": ("upper", "mean"), "amphibians": (False, True), "derive_noael": (False, True)},
        has_receptors=True,
    ),
    **{f"level{level}": _with_ionisation(_level(level)) for level in (1, 2, 3, 4)},
    "food_web": BuiltIn(
        food_web.declare,
        {"derive_noael": (False, True)},
        has_receptors=True,
        receptors=organisms.RECEPTORS,
        taxa=("mammal", "bird"),
        foods=organisms.NAMES,
    ),
}


def model_named(written: object) -> str:
    """The key of MODELS, however its case, spaces and hyphens were written; otherwise the text, in lower case."""
    letters = re.sub(r"[ _-]", "", str(written).lower())
    return next((name for name in MODELS if name.replace("_", "") == letters), letters)


def declarations() -> Iterator[tuple[str, str, Declaration]]:
    """Every built-in model with every set of inputs that it can have, as (model, choices, declaration)."""
    for name, model in MODELS.items():
        options = {option: choices for option, choices in model.options.items() if option in _OPTIONS_WITH_OWN_INPUTS}
        for choices in itertools.product(*options.values()):
            chosen = dict(zip(options, choices, strict=True))
            yield name, " ".join(map(str, choices)), model.with_defaults(**chosen)


@cache
def all_inputs() -> dict[str, InputSpec]:
    """Where models share an input, a later model never changes how that of a released one is read."""
    found: dict[str, InputSpec] = {}
    for model_name, _, model in declarations():
        for name, spec in model.inputs.items():
            if name not in found or model_name in _OF_RELEASE_2:
                found[name] = spec
    return found
