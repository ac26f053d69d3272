"""The warnings and cautions that the models declare: when they come, and that what they say is true."""

import math

import pytest
from helpers import ORDER, level, screened, worm
from scipy import stats

import fugunc

pytestmark = pytest.mark.filterwarnings("ignore::fugunc.FuguncWarning")

OXAMYL = {"application_rate": "4 lb/acre", "depth": "15 cm", "kd": "0.12 L/kg", "kow": 0.36}
EQC = {"options": {"environment": "eqc"}}
SOLID = {"vapor_pressure": "0.01 Pa", "melting_point": "300 K"}
VOLUMES = {
    "forest": {"air_volume": 1e9, "water_volume": 2e5, "sediment_volume": 2e3, "soil_volume": 1e5},
    "eqc": {"air_volume": 1e14, "water_volume": 2e11, "sediment_volume": 5e8, "soil_volume": 1.8e10},
}
CONTACTS = {
    "forest": {"water_air_area": 4e4, "water_sediment_area": 4e4},
    "eqc": {"water_area": 1e10, "soil_area": 9e10},
}
AREA = {"forest": 1, "eqc": 1e5}


def after_run(scenario, word=""):
    return [text for text in fugunc.run(scenario, sensitivity=False, samples=4096).warnings["warning"] if word in text]


def on_loading(scenario, word=""):
    return [text for text in map(str, fugunc.load(scenario).cases[0].warnings) if word in text]


def share_in(text):
    return int(text.split("%")[0].split()[-1]) / 100


def factor_for(share):
    """The median over the limit that puts this share over it, under orders = 1."""
    return 10 ** (ORDER * stats.norm.ppf(share))


@pytest.mark.parametrize("share", [0.004, 0.02, 0.37, 0.8])
def test_a_worm_with_more_than_its_lipid(share):
    kow = 1e6 * factor_for(share) * 100 / (10 * 1000 / (5 * 1.3))  # kow × soil / kd is mg per kg of lipid
    scenario = worm({"application_rate": "1000 kg/ha", "kow": kow}, uncertainty={"kow": {"orders": 1}})
    found = after_run(scenario, "lipid")
    assert [share_in(text) for text in found] == ([share] if share > 0.01 else [])
    assert any("screening" in text for text in found) == bool(on_loading(scenario, "lipid")) == (share > 0.5)


def test_jagers_worm_has_its_own_lipid():
    def scenario(porewater):
        return worm({"porewater_concentration": f"{porewater} mg/L"}, options={"uptake": "jager"})

    assert on_loading(scenario(10.5), "lipid") and not on_loading(scenario(9.5), "lipid")  # 1,201 L/kg


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_fish_with_more_than_its_lipid(number):
    name, unit = ("application_rate", "kg/ha") if number == 1 else ("emission_air", "kg/day")
    water = screened(level(number, {name: f"1 {unit}"}))["water_concentration"]
    load = factor_for(0.2) * 1e6 / (water * 10**2.33)
    tables = {"uncertainty": {name: {"orders": 1}}, "analysis": {"outputs": ["lethality_index"]}}
    (text,) = after_run(level(number, {name: f"{load} {unit}"}, **tables), "biota_lipid_fraction")
    assert share_in(text) == 0.2


@pytest.mark.parametrize("number", [1, 4])
def test_water_above_the_solubility_where_only_an_index_is_asked_for(number):
    water = screened(level(number))["water_peak" if number == 4 else "water_concentration"]
    tables = {"uncertainty": {"application_rate": {"orders": 1}}, "analysis": {"outputs": ["lethality_index"]}}
    (text,) = after_run(level(number, {"solubility": f"{water / factor_for(0.03)} mg/L"}, **tables), "solubility")
    assert share_in(text) == 0.03


def test_pore_water_above_the_solubility_where_the_rq_does_not_need_it():
    porewater = (10 / 5) / (1.3 * 100 + 0.3)
    inputs = {"solubility": f"{porewater / factor_for(0.1)} mg/L", "henry": "1e-9 atm m3/mol"}
    spread = {"application_rate": {"orders": 1}}
    (text,) = after_run(worm(inputs, uncertainty=spread), "solubility")
    assert share_in(text) == 0.1 and "not drawn" not in text
    (text,) = after_run(worm(inputs, uncertainty=spread | {"henry": {"orders": 1}}), "solubility")
    assert "henry not drawn" in text


@pytest.mark.parametrize(("share", "warned"), [(0.03, False), (0.07, True)])
def test_a_range_of_validity_takes_five_percent(share, warned):
    scenario = worm({"kow": 1e8 * factor_for(share)}, uncertainty={"kow": {"orders": 1}})
    assert bool(after_run(scenario, "log Kow")) == warned


def residue(inputs, **options):
    return screened(worm(inputs, options=options))["worm_concentration"]


@pytest.mark.parametrize("uptake", ["two-route", "soil", "porewater"])
def test_a_polar_chemical_is_said_to_be_understated(uptake):
    (text,) = on_loading(worm(OXAMYL, options={"uptake": uptake}), 'uptake = "jager"')
    assert "understates polar chemicals" in text
    assert residue(OXAMYL, uptake=uptake) < residue(OXAMYL, uptake="jager") / 50
    assert not on_loading(worm(OXAMYL | {"worm_concentration": "1 mg/kg"}, options={"uptake": uptake}), "polar")


def test_the_report_of_a_polar_chemical_does_not_say_the_opposite():
    page = (fugunc.run(worm(OXAMYL, options={}), sensitivity=False).save("out") / "report.html").read_text("utf-8")
    assert "understates polar" in page and "overstates" not in page
    assert not on_loading(worm(OXAMYL, options={"uptake": "jager"}), "polar")


@pytest.mark.parametrize("kow", [50, 3000])
def test_the_soil_route_is_said_to_be_too_high_where_it_is(kow):
    inputs = {"kow": kow, "kd": "0.01 L/kg"}
    (text,) = on_loading(worm(inputs))
    assert "too high" in text and residue(inputs, uptake="soil") > 2 * residue(inputs, uptake="jager")


@pytest.mark.parametrize("density", [0.7, 1.5])
def test_what_the_cautions_say_of_the_mass_basis_and_the_two_routes(density):
    inputs = {"bulk_density": f"{density} g/cm3"}
    assert residue(inputs, soil_basis="mass") == pytest.approx(residue(inputs) / density)
    assert residue(inputs) == pytest.approx(residue(inputs, uptake="soil") + residue(inputs, uptake="porewater"))


def test_the_worms_water_fraction_sets_only_intake():
    assert residue({"worm_water_fraction": 0.5}, uptake="jager") == residue({}, uptake="jager")


@pytest.mark.parametrize("given", [True, False])
def test_temperature_given_or_varied(given):
    inputs = {"temperature": "5 °C"} if given else {}
    tables = {} if given else {"variability": {"temperature": {"dist": "uniform", "min": "5 °C", "max": "35 °C"}}}
    for scenario in (worm(inputs | {"henry": "1e-5 atm m3/mol"}, **tables), level(3, inputs | SOLID, **EQC, **tables)):
        (text,) = on_loading(scenario, "temperature")
        assert "not corrected" in text


def sized(number, environment, area=1, volumes=1, contacts=1, **others):
    """A size with a factor of 1 is not given."""
    inputs = {"area": f"{area * AREA[environment]} km2"} if area != 1 else {}
    for sizes, factor, unit in ((VOLUMES, volumes, "m3"), (CONTACTS, contacts, "m2")):
        factors = {name: others.get(name, factor) for name in sizes[environment]}
        inputs |= {name: f"{by * sizes[environment][name]} {unit}" for name, by in factors.items() if by != 1}
    return level(number, inputs | SOLID, options={"environment": environment})


@pytest.mark.parametrize("environment", ["forest", "eqc"])
@pytest.mark.parametrize("number", [1, 4])
def test_area_and_volumes(number, environment):
    def outcome(**factors):
        scenario = sized(number, environment, **factors)
        ratio = screened(scenario)["lethality_index"] / screened(sized(number, environment))["lethality_index"]
        return ratio, " ".join(on_loading(scenario, "area"))

    for factors in (
        {"area": 0.01},
        {"volumes": 10},
        {"area": 0.01, "volumes": 0.01, "contacts": 0.01, "air_volume": 1},
    ):
        ratio, text = outcome(**factors)
        assert ratio < 1 and "diluted" in text and "concentrated" not in text
    for factors in ({"area": 1.2}, {"volumes": 0.1}, {"area": 10, "water_volume": 10}):
        ratio, text = outcome(**factors)
        assert ratio > 1 and "concentrated" in text and "diluted" not in text
    assert outcome(area=10, volumes=10, contacts=10) == (pytest.approx(1), "")
    assert not outcome(water_volume=3)[1] and not outcome(water_volume=3, sediment_volume=3)[1]
    assert not outcome(area=10, volumes=10, contacts=10, water_volume=30)[1]
    ratio, text = outcome(area=10, volumes=10)
    assert math.isclose(ratio, 1) == (not text) == (number == 1)
    assert number == 1 or all(f"{name} is out of step" in text for name in CONTACTS[environment])
    assert on_loading(sized(number, environment) | {"variability": {"area": {"gsd": 2}}}, "area has a distribution")


def test_a_noael_is_asked_for_or_derived():
    inputs = {"application_rate": "2 lb/acre", "depth": "1 cm", "kd": "99.38 L/kg", "kow": 2.94e4}
    inputs |= {"mammal_noaec": "400 mg/kg"}
    scenario = {"model": "earthworm", "inputs": inputs, "options": {"soil_basis": "mass"}}
    (text,) = on_loading(scenario)
    assert "mammal_noael" in text and "derive_noael = true" in text
    scenario["options"]["derive_noael"] = True
    (case,) = fugunc.load(scenario).cases
    assert case.origin("mammal_noael") == "derived" and not case.warnings
    assert case.screening["rq_mammal_15g_chronic_dose"] == pytest.approx(1.70, abs=0.005)
    inputs["mammal_noael"] = "7 mg/kg/day"
    assert screened(scenario)["mammal_noael"] == 7


@pytest.mark.parametrize(
    "scenario",
    [
        worm(),
        worm({"solubility": "5 mg/L"}, options={}),
        worm({"kow": 3000, "kd": "5 L/kg"}, options={"uptake": "porewater"}),
        worm({"mammal_noaec": "9 mg/kg"}, receptors=[{"name": "robin", "taxon": "bird", "weight": "80 g"}]),
        *(level(number, {"solubility": "27 mg/L"}) for number in (1, 2, 3, 4)),
        *(level(number, SOLID, **EQC) for number in (1, 2, 3, 4)),
    ],
)
def test_a_sound_scenario_gets_no_warning(scenario):
    assert not after_run(scenario | {"distributions": ["literature-1-order"]})
