"""Tells an input from the words of a header, as the PPDB, USEtox, SimpleBox and ubertool write them.

A header that has an input's words and no strange one is that input. With a strange word it may be.
The rules are those of release 2, and are frozen: the user says the rest under [columns].
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from fugunc.models.declaration import InputSpec
from fugunc.reading import units
from fugunc.reading.text import plain


@dataclass(frozen=True)
class Rule:
    """Each pattern is of whole words."""

    input: str
    needs: tuple[str, ...]
    allows: str = "^$"
    excludes: str = "^$"
    sure: bool = True
    implied_unit: str = ""
    offered: bool = False  # though not sure, it is no other quantity, so a suggested line may name it


@dataclass(frozen=True)
class Match:
    spec: InputSpec
    unit: str  # empty where the header has none
    logarithm: bool
    sure: bool
    strange_words: tuple[str, ...]


_REWRITTEN = {
    r"\b(dt|degt|l[dc]|ec) 50\b": r"\g<1>50",
    r"half ?li(fe|ves)|\bt ?1 2\b|\b(dt|degt)50": " halflife ",
    r"\blog(10)? ?(?=k|p\b|pow|ws|vp|hl|h\b)": "log ",
    r"\b(log10|lg)\b": "log",
    r"\blog p\b": "log kow",
    r"\b(kow|koc|kaw|kh|sol|pvap)2[05]c?\b": r"\1",
    r"\bkdeg ?a\b": "kdeg air",
    r"\bkdeg ?w\b": "kdeg water",
    r"\bkdeg ?sl\b": "kdeg soil",
    r"\bkdeg ?sd\b": "kdeg sediment",
    r"\bkdeg(?=[a-z]{3})": "kdeg ",
    r"\b(ld50|lc50|noael|noaec)(?=[a-z])|(?<=[a-z])(ld50|lc50|noael|noaec)\b": r" \1\2 ",
    r"\b\d+ ?(deg ?|o)?c\b|\bph ?\d+( \d\b)?|\b\d+ ?(h|hr|hours?|d|days?)\b": " ",  # the conditions of the test
}
_NEUTRAL = r"at|in|of|the|for|to|s|value|typical|constant|coefficient|coeff?|log|measured|experimental|exp"
# Says something about a value, and is not the value.
_ABOUT = (
    r"sources?|refs?|references?|comments?|notes?|units?|flag|quality|qb|score|qualifier|method|ad|index|"
    r"conf|predrange|"
    r"sd|se|cv|gsd|error|uncertainty|n|count|year|species|origin|temp|temperature|ph|class|rank|duration"
)
_MAMMAL, _BIRD = "mammals?|mammalian|mamm?|rats?", "birds?|avian"
_OTHER_MAMMAL, _OTHER_BIRD = "mouse|mice|rabbits?|dogs?|rodents?", "quail|bobwhite|mallard|ducks?"
_WORM, _FISH = "(earth)?worms?|eisenia", "fish|trout|bluegill|minnow|fathead"
_INVERTEBRATE = "invertebrates?|inverts?|daphnia|daphnids?"
_OTHER_TAXON = f"{_MAMMAL}|{_BIRD}|{_OTHER_MAMMAL}|{_OTHER_BIRD}|{_WORM}"
_NOT_EATEN = "dermal|inhalation|contact|skin|(honey|bumble)?bees?|(body)?weight|bw|plants?|algae|sediment"
_COMPARTMENTS = {
    "soil": "soils?",
    "water": "water|aqueous|aquatic",
    "sediment": "sediments?|sed",
    "air": "air|atmospheric",
}
_ELSEWHERE = "foliar|plants?|crops?|leaf|fish|biota|human|veg|vegetation|bcf"
_SOLVENTS = "organic|solvents?|octanol|acetone|methanol|ethanol|hexane|heptane|xylene|toluene|acetate|fat|oil|lipid"


def _toxicity() -> Iterator[Rule]:
    acute, chronic = "acute|oral|toxicity|tox|water", "chronic|oral|toxicity|tox|water|reproduction|long|term"
    diet = "dietary|diet|subacute|short|term"
    for taxon, words, others in (("mammal", _MAMMAL, _OTHER_MAMMAL), ("bird", _BIRD, _OTHER_BIRD)):
        for endpoint, spelt, allows in (
            ("ld50", "ld50", acute),
            ("lc50", "lc50", f"{acute}|{diet}"),
            ("noaec", "noa?ec", f"{chronic}|{diet}"),
            ("noael", "noa?el", chronic),
        ):
            yield Rule(f"{taxon}_{endpoint}", (words, spelt), allows, _NOT_EATEN)
            # Another species has another test weight, and a bare LD50 may be of either taxon.
            yield Rule(f"{taxon}_{endpoint}", (others, spelt), excludes=_NOT_EATEN, sure=False)
            yield Rule(
                f"{taxon}_{endpoint}",
                (spelt,),
                excludes=f"{_NOT_EATEN}|{_OTHER_TAXON}|{_FISH}|{_INVERTEBRATE}",
                sure=False,
            )
        weight = (f"{words}|{others}", "(body)?weight|bw", "tested|test|tw")
        yield Rule(f"{taxon}_test_weight", weight, sure=False)
    yield Rule("worm_lc50", (_WORM, "lc50"), f"{acute}|soil", "contact")
    yield Rule("worm_noec", (_WORM, "noa?ec"), f"{chronic}|soil", "contact")
    aquatic = "aquatic|freshwater|temperate|magna|rainbow|sunfish"
    yield Rule("fish_lc50", (_FISH, "lc50"), f"{acute}|{aquatic}", _NOT_EATEN)
    yield Rule("fish_noaec", (_FISH, "noa?ec"), f"{chronic}|{aquatic}", _NOT_EATEN)
    yield Rule("invertebrate_ec50", (_INVERTEBRATE, "[le]c50"), f"{acute}|{aquatic}", f"{_NOT_EATEN}|soil")
    yield Rule("invertebrate_noaec", (_INVERTEBRATE, "noa?ec"), f"{chronic}|{aquatic}", f"{_NOT_EATEN}|soil")
    yield Rule("lc50", ("[le]c50",), excludes=f"{_NOT_EATEN}|{_OTHER_TAXON}", sure=False)
    for name, spelt in (
        ("fish_lc50", "lc50"),
        ("invertebrate_ec50", "ec50"),
        ("fish_noaec", "noa?ec"),
        ("invertebrate_noaec", "noa?ec"),
    ):
        yield Rule(name, (spelt,), excludes=f"{_NOT_EATEN}|{_OTHER_TAXON}|{_FISH}|{_INVERTEBRATE}", sure=False)
    yield Rule("mineau_factor", ("mineau",), "scaling|sca|factor|fact")


def _degradation() -> Iterator[Rule]:
    for name, words in _COMPARTMENTS.items():
        allows = "degradation|aerobic|phase|only"
        yield Rule(f"half_life_{name}", ("halflife", words), allows, _ELSEWHERE)
        yield Rule(
            f"half_life_{name}",
            ("halflife",),
            excludes="|".join([_ELSEWHERE, *_COMPARTMENTS.values()]),
            sure=False,
            offered=True,
        )
        yield Rule(f"rate_{name}", ("kdeg", words), allows, _ELSEWHERE)
        yield Rule(f"rate_{name}", ("rate|k", "degradation|deg|decay", words), allows, _ELSEWHERE)
    yield Rule("half_life_water", ("halflife", "hydrolysis"), sure=False)


RULES = (
    Rule("kow", ("kow|pow",), "octanol|water|partition|n", "membrane"),
    Rule("kow", ("octanol", "water", "partition"), "p|n"),
    Rule("koc", ("koc",), "soil|sorption|adsorption|organic|carbon|partition|linear|mobility|and"),
    Rule("koc", ("kfoc|kocf",), sure=False),
    Rule("koc", ("organic", "carbon", "partition|sorption|adsorption"), "soil|water|normali[sz]ed"),
    Rule("kd", ("kd",), "soil|sorption|adsorption|partition|linear|distribution|mobility|and|water", "sediment|sed"),
    Rule("kd", ("kf|kp", "soil"), sure=False),
    Rule("henry", ("henrys?|kh|hlc",), "law|const"),
    Rule("henry", ("kaw",), "air|water|partition", implied_unit="dimensionless"),
    Rule("solubility", ("solubility|sol|ws",), "water|aqueous", _SOLVENTS),
    Rule("vapor_pressure", ("vapou?r", "pressure|press")),
    Rule("vapor_pressure", ("pvap|vp",)),
    Rule("melting_point", ("melting|tm|mp",), "point"),
    Rule("molecular_weight", ("molecular|molar|mol", "weight|mass|wt|wgt"), "relative"),
    Rule("molecular_weight", ("mw|mwt",)),
    Rule("application_rate", ("application|app|appl|use|label", "rate|dose"), "single", "seed|water|fertili[sz]er"),
    Rule(
        "application_rate", ("rate|dose|applied",), "", "seed|seeding|water|fertili[sz]er|degradation|kdeg", sure=False
    ),
    Rule("applications", ("number|no|num", "applications|apps")),
    Rule("application_interval", ("application|app|spray|retreatment", "interval")),
    Rule("organic_carbon", ("oc|foc|soc|toc",), "soil|content|fraction"),
    Rule("organic_carbon", ("organic", "carbon"), "soil|content|fraction", "partition|sorption|adsorption|koc"),
    Rule("depth", ("depth", "incorporation|mixing|incorp"), "soil"),
    Rule("interception", ("interception",), "crop|foliar|canopy|fraction"),
    Rule("bulk_density", ("bulk", "density"), "soil|dry"),
    *_degradation(),
    *_toxicity(),
)


def words(text: str) -> list[str]:
    """
    >>> words("Soil DT₅₀ at 20 °C"), words("kdegSl"), words("LogP")
    (['soil', 'halflife', 'at'], ['kdeg', 'soil'], ['log', 'kow'])
    """
    text = " ".join(re.findall(r"[^\W_]+", plain(text).casefold()))
    for pattern, replacement in _REWRITTEN.items():
        text = re.sub(pattern, replacement, text)
    return text.split()


def _has(found: list[str], pattern: str) -> bool:
    return any(map(re.compile(pattern).fullmatch, found))


def is_about_a_value(header: str) -> bool:
    """As "Koc source" is, or names what no input is, as "Solubility in acetone" does."""
    return _has(words(header), f"{_ABOUT}|{_SOLVENTS}|{_NOT_EATEN}|{_ELSEWHERE}|{_OTHER_TAXON}")


def _spellings(text: str) -> Iterator[str]:
    """The unit as it stands, and with the slash put back that R or a database took out of mg_L or Pa.m3.mol."""
    yield text
    parts = re.split(r"[._ ]+", text.strip("._ "))
    yield " ".join(parts)
    for slash in reversed(range(1, len(parts))):
        yield f"{' '.join(parts[:slash])}/{' '.join(parts[slash:])}"


def unit_candidates(header: str) -> Iterator[tuple[str, str]]:
    """Each piece that could be the unit, and the header without it: what is in brackets, and then each ending."""
    for piece in re.finditer(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\]]*)\]", header):
        yield (piece[1] or piece[2] or "").strip(), f"{header[: piece.start()]} {header[piece.end() :]}"
    for gap in re.finditer(r"[ _.,/]+(?:in )?", header):
        if gap.start() and not re.search(r"(?i)[ _.](\d+|at \d+ ?°?)$", header[: gap.start()]):
            yield header[gap.end() :], header[: gap.start()]


def split_unit(header: str, spec: InputSpec) -> tuple[str, str] | None:
    """The label and the unit, if any. None where the header has a unit that is not one of the input."""
    foreign = False
    for piece, label in unit_candidates(header):
        if not piece or (piece in ("-", "1") and spec.unit and not units.fits(piece, spec)):
            continue
        if unit := next((each for each in _spellings(piece) if each and units.fits(each, spec)), None):
            return label, unit
        foreign |= units.is_unit(piece) and (f"({piece})" in header or f"[{piece}]" in header or "/" in piece)
    return None if foreign else (header, "")


def matches(header: str, inputs: Mapping[str, InputSpec]) -> Iterator[Match]:
    header = plain(header)[:300]
    every = words(header)
    for rule in RULES:
        if rule.input not in inputs or not all(_has(every, pattern) for pattern in rule.needs):
            continue
        spec = inputs[rule.input]
        if (split := split_unit(header, spec)) is None:
            continue
        label, unit = split
        known = "|".join([*rule.needs, rule.allows, _NEUTRAL])
        found = words(label)
        strange = [word for word in found if not re.fullmatch(known, word)]
        if all(_has(found, pattern) for pattern in rule.needs) and not _has(strange, f"{_ABOUT}|{rule.excludes}"):
            sure = rule.sure and not strange
            if not rule.sure and not rule.offered:
                strange.append(header)
            yield Match(spec, unit or rule.implied_unit, "log" in found, sure, tuple(strange))
