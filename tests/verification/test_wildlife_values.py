from pytest import approx

from fugunc.verification import wildlife


def test_every_value_agrees_within_1e_5_but_the_area_rqs_of_seeds():
    values = list(wildlife.compare())
    assert len(values) == 64
    differing = [each for each in values if each.ours != approx(each.printed, rel=1e-5)]
    assert differing == [each for each in values if not each.agrees]
    assert [(each.source, each.item) for each in differing] == [
        ("EPA, T-REX QA, seed", f"rq_{animal}_acute_area") for animal in ("bird_20g", "bird_100g", "mammal_15g")
    ]
    assert [each.printed / each.ours for each in differing] == approx([1.002101] * 3, rel=1e-5)
    assert all(each.accepted for each in values)
