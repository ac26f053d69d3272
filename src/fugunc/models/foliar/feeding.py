"""The dose and the RQs of an animal that eats one food as its whole diet."""

from dataclasses import dataclass

import numpy as np

from fugunc.models import soil_means, wildlife
from fugunc.models.declaration import OutputSpec, Step, step
from fugunc.models.wildlife import Receptor

_LONGEST_MEAN = {"acute": 1, "chronic": soil_means.USUAL_PERIOD}


@dataclass(frozen=True)
class Food:
    name: str
    label: str  # as within a sentence
    residue: str  # the quantity that gives its concentration

    @classmethod
    def named(cls, name: str, label: str) -> "Food":
        return cls(name, label, f"residue_{name}")

    def as_output(self, preposition: str = "on") -> OutputSpec:
        return OutputSpec(self.residue, "mg/kg", f"Residue {preposition} {self.label}", linear=True, medium="diet")


def dose_of(receptor: Receptor, food: Food) -> OutputSpec:
    label = f"{receptor.label} on {food.label}, daily dose"
    return OutputSpec(f"dose_{receptor.name}_{food.name}", "mg/kg/day", label, linear=True, medium="dose")


def dose_from_intake(receptor: Receptor, food: Food, intake: str) -> Step:
    return step(dose_of(receptor, food), np.multiply, f"{food.residue} × {intake}", [food.residue, intake])


def dose_quotients(receptor: Receptor, food: Food) -> list[Step]:
    return [
        wildlife.quotient(
            name=f"rq_{receptor.name}_{food.name}_{term}_dose",
            label=f"{receptor.label} on {food.label}, {term} dose RQ",
            levels=wildlife.LEVELS[term],
            exposure=dose_of(receptor, food).name,
            endpoint=adjustment.gives[0].name,
            risk=(term, f"{receptor.taxon}s"),
            longest_mean=_LONGEST_MEAN[term],
            grid=(f"{term.capitalize()} dose RQ", receptor.label, food.label.capitalize()),
        )
        for term, adjustment in wildlife.adjusted_endpoints(receptor).items()
    ]


def diet_quotients(taxon: str, food: Food) -> list[Step]:
    tested = "mammal" if taxon == "mammal" else "bird"
    return [
        wildlife.quotient(
            name=f"rq_{taxon}_{food.name}_{term}_diet",
            label=f"{taxon.capitalize()} on {food.label}, {term} diet RQ",
            levels=wildlife.LEVELS[term],
            exposure=food.residue,
            endpoint=f"{tested}_{endpoint}",
            risk=(term, f"{taxon}s"),
            longest_mean=_LONGEST_MEAN[term],
            grid=(f"{term.capitalize()} diet RQ", taxon.capitalize(), food.label.capitalize()),
        )
        for term, endpoint in (("acute", "lc50"), ("chronic", "noaec"))
    ]
