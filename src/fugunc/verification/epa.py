"""US EPA's earthworm appendices, its T-REX and T-HERPS checks, and two runs of its EPI Suite."""

import math
from collections.abc import Iterator, Mapping

from fugunc.shipped import shipped
from fugunc.verification.value import Erratum, Value, screened

_PRINTED_DIGITS = 1.001  # of a corrected value that is known to four digits
_OXYFLUORFEN_AS_PRINTED = {
    "model": "earthworm",
    "options": {"soil_basis": "mass"},
    "receptors": [{"name": "mammal", "taxon": "mammal", "weight": "15 g", "intake_fraction": 0.95}],
    "inputs": {
        "soil_concentration": "17.14 mg/kg",
        "kd": "99.38 L/kg",
        "kow": 2.94e4,
        "henry": "8.21e-7 atm m3/mol",
        "bird_noaec": "124 ppm",
        "mammal_noaec": "400 ppm",
        "mammal_noael": "20 mg/kg/day",
        "worm_lc50": "89 mg/kg",
    },
}


def compare() -> Iterator[Value]:
    yield from _pcnb()
    yield from _oxamyl()
    yield from _endosulfan()
    yield from _oxyfluorfen()
    yield from _wildlife()
    yield from _epi_suite()


def _example(name: str) -> dict[str, Mapping[str, float]]:
    return screened(shipped("examples")[name])


def _pcnb() -> Iterator[Value]:
    cases = _example("pcnb")
    cause = "the appendix rounds its molar inputs; its mg/m3 inputs give 579.6"
    errata = {"cotton": Erratum(cause, corrected=574.4, factor=_PRINTED_DIGITS)}
    for crop, printed in {"cotton": 580, "potato": 1200, "cole": 5700}.items():
        ours = cases[crop]["worm_concentration"]
        yield Value("EPA, PCNB", f"worm, {crop} (mg/kg)", printed, ours, digits=2, erratum=errata.get(crop))


def _oxamyl() -> Iterator[Value]:
    cases = _example("oxamyl")
    source = "EPA, oxamyl"
    for case, worm, corrected, dose in (("Kd 0.49", 0.029, 0.02838, 0.024), ("Kd 0.12", 0.094, 0.09257, 0.078)):
        ours = cases[case]
        rounded = Erratum("the appendix rounds Cs to 0.014 mol/m3", corrected, factor=_PRINTED_DIGITS)
        yield Value(source, f"worm, {case} (mg/kg)", worm, ours["worm_concentration"], digits=2, erratum=rounded)
        yield Value(source, f"20 g mammal dose, {case}", dose, ours["dose_mammal_20g"], digits=2)


def _endosulfan() -> Iterator[Value]:
    ours = _example("endosulfan")["base"]["worm_concentration"]
    cause = "its own inputs give 214.45; rounding does not explain the 4%"
    unexplained = Erratum(cause, corrected=214.45, factor=1.0001)
    yield Value("EPA, endosulfan", "worm (mg/kg)", printed=223, ours=ours, digits=3, erratum=unexplained)


def _oxyfluorfen() -> Iterator[Value]:
    source = "EPA, oxyfluorfen"
    soil = _example("oxyfluorfen")["base"]["soil_concentration"]
    rounded = Erratum("2 lb/acre in 1 cm is 17.24 mg/kg", corrected=17.24, factor=_PRINTED_DIGITS)
    yield Value(source, "soil (mg/kg)", printed=17.14, ours=soil, digits=4, erratum=rounded)

    ours = screened(_OXYFLUORFEN_AS_PRINTED)["base"]
    for name, printed, digits in (
        ("worm_concentration", 77.92, 4),
        ("rq_bird_chronic_diet", 0.63, 2),
        ("rq_mammal_chronic_diet", 0.19, 2),
        ("rq_mammal_chronic_dose", 1.68, 3),
        ("rq_worm_acute", 0.88, 2),
    ):
        yield Value(source, f"{name}, from 17.14 mg/kg", printed, ours[name], digits)


def _wildlife() -> Iterator[Value]:
    triticonazole = {
        "worm_concentration": "269.5241574 mg/kg",
        "bird_ld50": "1900 mg/kg",
        "bird_lc50": "5000 ppm",
        "bird_noaec": "172 ppm",
        "mammal_ld50": "2000 mg/kg",
        "mammal_noael": "37.5 mg/kg/day",
    }
    ours = screened({"model": "earthworm", "inputs": triticonazole})["base"]
    for name, printed in {
        "rq_bird_20g_acute_dose": 0.224252937,
        "rq_bird_1000g_acute_dose": 0.031838464,
        "rq_bird_acute_diet": 0.053904831,
        "rq_bird_chronic_diet": 1.567000915,
        "rq_mammal_15g_acute_dose": 0.058460069,
        "rq_mammal_15g_chronic_dose": 3.117870325,
    }.items():
        digits = 10 + math.floor(math.log10(printed))  # they are printed to nine decimals
        yield Value("EPA, T-REX", name, printed, ours[name], digits, factor=1 + 1e-9 / printed)
    ours = screened(
        {
            "model": "earthworm",
            "receptors": [{"name": "frog", "taxon": "amphibian", "weight": "2 g"}],
            "inputs": {"worm_concentration": "45.4544 mg/kg", "worm_water_fraction": 0.85, "bird_ld50": "2000 mg/kg"},
        }
    )["base"]
    yield Value("EPA, T-HERPS", "2 g amphibian, acute dose RQ", 0.00329969, ours["rq_frog_acute_dose"], digits=6)


def _epi_suite() -> Iterator[Value]:
    ours = _example("eqc")
    for case, (*shares, hours) in {
        "Formaldehyde": (2.2338, 43.984, 53.700, 0.08231, 393.76),
        "p-Chloronitrobenzene": (2.8413, 19.151, 77.619, 0.38829, 1068.95),
    }.items():
        for compartment, share in zip(("air", "water", "soil", "sediment"), shares, strict=True):
            found = 100 * ours[case][f"{compartment}_fraction"]
            yield Value("EPI Suite", f"{case}, % in {compartment}", share, found, factor=1.01)
        yield Value("EPI Suite", f"{case}, persistence (h)", hours, 24 * ours[case]["persistence"], factor=1.01)
