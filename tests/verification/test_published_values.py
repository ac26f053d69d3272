from dataclasses import replace

from pytest import approx

from fugunc import equations
from fugunc.models import catalogue, wildlife
from fugunc.models.fugacity import forest
from fugunc.verification import zitko
from fugunc.verification.value import Erratum, Value, summary


def differing(values):
    return {value.item for value in values if not value.agrees}


def test_every_cell_of_table_7_but_two_misprints():
    cells = list(zitko.capacities())
    assert len(cells) == 85
    assert differing(cells) == {"Naphthalene, Z of biota", "Parathion-methyl, Z of water"}
    assert [cell.ours for cell in cells if not cell.agrees] == [approx(27, abs=0.5), approx(1e7)]


def test_every_cell_of_table_8_but_two_misprints():
    cells = list(zitko.concentrations())
    assert len(cells) == 126
    assert differing(cells) == {"Fenitrothion at 101, air", "Parathion-methyl at 106, air"}
    assert [f"{cell.ours:.0e}" for cell in cells if not cell.agrees] == ["7e-08", "8e-09"]


def test_tables_10_and_11_but_their_errata():
    cells = list(zitko.indices())
    swapped = {f"{n}ethylnaphthalene, {c}" for n in ("M", "Trim") for c in ("lethality_max", "relative_hazard")}
    assert differing(cells) == swapped | {"Aminocarb, relative_hazard", "Phosphamidon, relative_hazard"}
    ours = {cell.item: cell.ours for cell in cells}
    assert [ours["Aminocarb, relative_hazard"], ours["Phosphamidon, relative_hazard"]] == approx(
        [0.010, 0.048], abs=5e-4
    )


def test_table_14_from_exact_capacities():
    cells = list(zitko.transfer())
    assert len(cells) == 34 and not differing(cells)


def test_table_14_from_the_one_digit_capacities_of_table_7():
    capacities = {row["name"]: row for row in zitko.printed_table("table7-capacities")}
    for row in zitko.printed_table("table14-transfer"):
        z = capacities[row["name"]]
        water = equations.film_transport(1.6e-2, 1e7 if row["name"] == "Parathion-methyl" else float(z["water"]), 1e-4)
        others = {
            "air": equations.film_transport(160, 40, 1e-3),
            "sediment": equations.film_transport(3e-6, float(z["sediment"]), 1e-5),
        }
        for name, other in others.items():
            assert equations.two_film_transfer(4e4, water, other) == approx(float(row[f"water_{name}"]), rel=0.03)


def test_the_three_statements_on_level_4():
    assert [cell.ours for cell in zitko.time_course()] == [
        approx(5.3, abs=0.05),
        approx(4.95, abs=0.005),
        approx(97, abs=0.5),
    ]


def test_the_summary_counts_each_kind_of_agreement_apart():
    slip = Erratum("a slip", corrected=20, factor=1.01)
    values = [
        Value("", "rounds", printed=2.0, ours=2.04, digits=2, factor=1.5),
        Value("", "misses a digit", printed=2.0, ours=2.06, digits=2, factor=1.05),
        Value("", "has only a factor", printed=2.0, ours=2.9, factor=1.5),
        Value("", "is explained", printed=2.0, ours=20, digits=2, erratum=slip),
        Value("", "is not explained", printed=2.0, ours=2.06, digits=2, erratum=slip),
    ]
    verdicts = ["agrees", "agrees within 5%", "agrees within a factor of 1.5", "a slip", "DIFFERS"]
    assert [each.verdict for each in values] == verdicts
    assert summary(values) == (
        "5 values: 1 agree to the printed digits, 2 agree only within a factor or a percentage, "
        "1 differ for a known cause, 1 DIFFER"
    )


def test_verify_exits_0(cli):
    done = cli("verify")
    assert done.exit_code == 0 and "0 DIFFER" in done.stdout and "misprint" in done.stdout


def test_verify_exits_1_when_an_intake_constant_changes(cli, monkeypatch):
    monkeypatch.setitem(wildlife.ALLOMETRY, "bird", (0.649, 0.651))
    assert cli("verify").exit_code == 1


def test_verify_exits_1_when_a_constant_of_the_forest_changes(cli, monkeypatch):
    inputs = [replace(s, default=0.01) if s.name == "sediment_organic_carbon" else s for s in forest.FOREST.inputs]
    monkeypatch.setitem(catalogue.ENVIRONMENTS, "forest", replace(forest.FOREST, inputs=tuple(inputs)))
    done = cli("verify")
    assert done.exit_code == 1 and "DIFFERS" in done.stdout
