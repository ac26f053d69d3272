"""What a column of a table of cases holds, from its header. The lists are those of release 2, and are frozen."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from fugunc.messages.phrases import nearest
from fugunc.models.catalogue import all_inputs, declarations
from fugunc.models.declaration import InputSpec
from fugunc.reading import units
from fugunc.reading.cases import database_headers
from fugunc.reading.cases.frozen_inputs import RELEASE_1, RELEASE_2
from fugunc.reading.tables import squeezed
from fugunc.reading.text import label_and_unit, plain
from fugunc.reading.values import keys_of

NAME_HEADERS = (  # the first that a table has names its cases
    "name",
    "case",
    "casename",
    "preferredname",
    "chemicalname",
    "compoundname",
    "substancename",
    "commonname",
    "chemical",
    "compound",
    "substance",
    "pesticide",
    "activeingredient",
    "moleculeid",
    "dtxsid",
    "input",
)
CHEMICAL_HEADERS = (  # the first that does not name the cases says which of them are one chemical
    "chemical",
    "chemicalname",
    "compound",
    "compoundname",
    "substance",
    "substancename",
    "activeingredient",
    "activesubstance",
    "pesticide",
)
_SPELLINGS = {
    "log_kow": "logp logpow log10kow log10p log10pow",
    "kow": "pow",
    "log_koc": "log10koc",
    "molecular_weight": "mw molwt molweight molarmass molecularmass averagemass",
    "henry": "h hlc kh henrys henryconstant henrysconstant henrylawconstant henryslawconstant",
    "vapor_pressure": "vp vapourpressure",
    "solubility": "ws aqueoussolubility solubilityinwater",
    "melting_point": "mp",
    "application_rate": "apprate",
    "half_life_soil": "dt50soil soildt50 soilhalflife",
    "half_life_water": "dt50water waterdt50 waterhalflife",
    "half_life_sediment": "dt50sediment sedimentdt50 sedimenthalflife",
    "half_life_air": "dt50air airdt50 airhalflife",
    "organic_carbon": "foc oc",
    "depth": "soildepth",
}


@dataclass(frozen=True)
class InputColumn:
    spec: InputSpec
    logarithm: bool = False
    unit: str = ""
    predicted: bool = False
    domain: str = ""  # the header whose 0 marks a prediction outside OPERA's domain
    implied_unit: str = ""  # of a cell that has none, where the header has none either
    scale: str = "log10"  # of a logarithm: "log10", "ln" or "-log10"
    strange_words: tuple[str, ...] = ()  # of a header that only may be this input

    @property
    def key(self) -> str:
        """As [columns] would give it."""
        if self.logarithm and not self.has_log_key:
            return f"{self.spec.name} ({f'{self.scale} {self.unit}'.strip()})"
        name = f"log_{self.spec.name}" if self.logarithm else self.spec.name
        return f"{name} ({self.unit})" if self.unit else name

    @property
    def has_log_key(self) -> bool:
        """Whether it is a key such as log_koc, which by convention needs no unit."""
        return self.logarithm and self.scale == "log10" and bool(self.spec.log_bounds)

    @property
    def lacks_unit(self) -> bool:
        return bool(self.spec.unit) and not self.unit and not self.implied_unit and not self.has_log_key


# Header: the input, whether it is a logarithm, its unit, and its domain flag.
_EXPORTS = {
    "OCTANOL_WATER_PARTITION_LOGP_OPERA_PRED": ("kow", True, "", ""),
    "SOIL_ADSORPTION_COEFFICIENT_KOC_L/KG_OPERA_PRED": ("koc", False, "L/kg", ""),
    "HENRYS_LAW_ATM-M3/MOLE_OPERA_PRED": ("henry", False, "atm m3/mol", ""),
    "VAPOR_PRESSURE_MMHG_OPERA_PRED": ("vapor_pressure", False, "mmHg", ""),
    "WATER_SOLUBILITY_MOL/L_OPERA_PRED": ("solubility", False, "mol/L", ""),
    "MELTING_POINT_DEGC_OPERA_PRED": ("melting_point", False, "degC", ""),
    "LogP_pred": ("kow", True, "", "AD_LogP"),
    "LogKoc_pred": ("koc", True, "L/kg", "AD_LogKoc"),
    "LogHL_pred": ("henry", True, "atm m3/mol", "AD_HL"),
    "LogVP_pred": ("vapor_pressure", True, "mmHg", "AD_VP"),
    "LogWS_pred": ("solubility", True, "mol/L", "AD_WS"),
    "MP_pred": ("melting_point", False, "degC", "AD_MP"),
}
EXPORT_HEADERS = frozenset(map(squeezed, _EXPORTS))
_OTHER_EXPORT_HEADERS = re.compile(
    r"[A-Z][A-Z\d]+_[^a-z]+|[A-Z]{6,}|LOGD[\d.]+"  # CompTox
    r"|(?i:.*(opera|_pred|_exp\b|_neighbor|pred$|predrange).*|(ad|conf_index|sim_index)_.+)"
    r"|(?i:n[bd][a-z]+|sp3sp2hybratio|lipinskifailures|topopolsurfair|molarrefract|combdipolpolariz|ionization)"
    r"|(?i:molweight|average_mass|monoisotopic_mass)"
)
# OPERA can add a hundred molecular descriptors, whose names follow no one pattern. These show that it has.
_DESCRIPTOR = re.compile(r"A?ATSC?\d[a-z]")
_DOMAIN_RENAMED = {"adkoc": "adlogkoc"}  # by later versions of OPERA
_TOO_GENERAL = (
    "weight",
    "mass",
    "water",
    "soil",
    "sediment",
    "time",
    "fraction",
    "factor",
    "density",
    "content",
    "area",
    "volume",
    "point",
    "pressure",
)
_UNIT_IMPLIED = {"molecular_weight": "g/mol"}  # no database gives it in another


@cache
def _built_in() -> set[InputSpec]:
    return {spec for _, _, model in declarations() for spec in model.inputs.values()}


def _known_by_label(inputs: Mapping[str, InputSpec], frozen: Mapping[str, str]) -> dict[str, str]:
    """The label of each input that a release knew: those of its list, and those of a user's own model."""
    labels = {name: label for name, label in frozen.items() if name in inputs}
    for name, spec in inputs.items():
        if spec not in _built_in():
            labels[name] = spec.label
    return labels


def _spellings(inputs: Mapping[str, InputSpec], labels: Mapping[str, str]) -> dict[str, InputColumn]:
    keys = keys_of({name: inputs[name] for name in labels})
    found = {squeezed(label): InputColumn(inputs[name]) for name, label in labels.items()}
    found |= {word: InputColumn(*keys[key]) for key in keys for word in _SPELLINGS.get(key, "").split()}
    return found | {squeezed(key): InputColumn(*given) for key, given in keys.items()}


def is_of_an_export(header: str, all_headers: list[str]) -> bool:
    """Whether CompTox or OPERA writes such a header, so that the user has not added it."""
    is_descriptor = any(map(_DESCRIPTOR.fullmatch, all_headers)) and re.fullmatch(r"[\w.-]+", header)
    return bool(is_descriptor or _OTHER_EXPORT_HEADERS.fullmatch(header))


class Vocabulary:
    def __init__(self, model_inputs: Mapping[str, InputSpec]) -> None:
        inputs = all_inputs() | dict(model_inputs)
        labels = _known_by_label(inputs, RELEASE_2)
        self._of_release_2 = {name: inputs[name] for name in labels}
        self._later_keys = keys_of({name: spec for name, spec in inputs.items() if name not in labels})
        self._plain = _spellings(inputs, labels)
        self._plain_in_release_1 = _spellings(inputs, _known_by_label(inputs, RELEASE_1))
        self._exported = {
            squeezed(header): InputColumn(inputs[name], logarithm, unit, True, domain)
            for header, (name, logarithm, unit, domain) in _EXPORTS.items()
            if name in inputs
        }
        self._matches: dict[str, list[database_headers.Match]] = {}  # by header, as each is asked about often

    def is_input(self, header: str) -> bool:
        return self.column(header) is not None or any(sure for _, sure in self.from_words(header))

    def named(self, key: str) -> InputColumn | None:
        """The input that a line of [columns] names."""
        return self._later_input(key, any_case=True) or self.column(key)

    def _later_input(self, header: str, any_case: bool = False) -> InputColumn | None:
        label, unit = label_and_unit(header)
        found = self._later_keys.get(label.lower() if any_case else label)
        return InputColumn(*found, unit=unit) if found else None

    def is_later_input(self, column: InputColumn) -> bool:
        return column.spec.name not in self._of_release_2

    def column(self, header: str) -> InputColumn | None:
        """By an input's name, one of its usual spellings, or the header of an export."""
        return self._column_of_release_2(header) or self._later_input(header)

    def _column_of_release_2(self, header: str) -> InputColumn | None:
        if (whole := squeezed(header)) in self._exported:
            return self._exported[whole]
        label, unit = label_and_unit(header)
        if squeezed(label) not in self._plain:
            # "log(Kow)" has brackets but no unit.
            label, unit = header, ""
        column = self._plain.get(squeezed(label))
        if column is None:
            return self._with_bare_unit(header)
        if logarithmic := re.match(r"(?i)log(?:10)?(?: ?units?\b| ?(?:p|kow|koc)$)? ?\(?(.*?)\)?$", unit):
            return replace(column, logarithm=True, unit=logarithmic[1])
        if column.logarithm and column.spec.log_bounds and unit in ("-", "o/w"):
            unit = ""
        if unit and not units.fits(unit, column.spec) and not units.is_unit(unit) and any(self.from_words(header)):
            return None  # the brackets hold a word, as in "DT50 soil (lab)"
        return _completed(column, unit, header)

    def _with_bare_unit(self, header: str) -> InputColumn | None:
        """As in "Koc mL/g" and "depth_cm"."""
        header = plain(header)[:300]
        for _, label in database_headers.unit_candidates(header):
            if (column := self._plain.get(squeezed(label))) and (
                split := database_headers.split_unit(header, column.spec)
            ):
                return _completed(column, split[1], header) if split[0] == label else None
        return None

    def from_words(self, header: str) -> list[tuple[InputColumn, bool]]:
        """What a database's header may be, and whether that is sure."""
        if not re.search(r"[A-Za-z]{2}", header):
            return []
        if header not in self._matches:
            self._matches[header] = list(database_headers.matches(header, self._of_release_2))
        found = []
        for match in self._matches[header]:
            column = _completed(InputColumn(match.spec, match.logarithm), match.unit, header)
            found.append((replace(column, strange_words=match.strange_words), match.sure))
        return found

    def misspelt(self, header: str) -> InputColumn | None:
        """The input that the header nearly spells, with the header's unit."""
        written, unit = label_and_unit(header)
        if not unit:
            pieces = database_headers.unit_candidates(plain(header)[:300])
            unit, written = next((pair for pair in pieces if units.is_unit(pair[0])), ("", header))
        label, names = squeezed(written), [name for name in self._plain if len(name) > 2]
        close = next((name for name in names if sorted(name) == sorted(label)), None)
        close = close or nearest(label, names, 0.8 if len(label) > 3 else 0.66)
        # A part of a name, as "interval (d)", or a name among other words, as "max depth (cm)".
        runs = _runs_of_words(written)
        if not close and not database_headers.is_about_a_value(header):
            close = max((name for name in names if name in runs), key=len, default=None)
        if not close and unit and len(label) > 3:
            fitting = (name for name in names if name.endswith(label) and units.fits(unit, self._plain[name].spec))
            close = next((name for name in fitting if label not in _TOO_GENERAL), None)
        return replace(self._plain[close], unit=unit) if close else None

    def read_by_release_1(self, header: str) -> InputColumn | None:
        known = self._plain_in_release_1
        whole = squeezed(header)
        return self._exported.get(whole) or known.get(squeezed(label_and_unit(header)[0])) or known.get(whole)

    def near_miss_in_release_1(self, header: str) -> InputColumn | None:
        """The input that release 1 took the header to be a slip for."""
        label = squeezed(label_and_unit(header)[0])
        names = [name for name in self._plain_in_release_1 if len(name) > 2]
        runs = _runs_of_words(header)
        close = (
            nearest(label, names, 0.8 if len(label) > 3 else 0.66)
            or next((name for name in names if sorted(name) == sorted(label)), None)
            or max((name for name in names if name in runs), key=len, default=None)
            or next((name for name in names if len(label) > 3 and label in name), None)
        )
        return self._plain_in_release_1[close] if close else None


def _runs_of_words(text: str) -> set[str]:
    parts = re.findall(r"[^\W_]+", text.casefold())[:12]
    return {"".join(parts[start:end]) for end in range(len(parts) + 1) for start in range(end)}


def _completed(column: InputColumn, unit: str, header: str) -> InputColumn:
    at = re.search(r"(\d\d) ?(?:°|deg|o)? ?C\b", plain(header))
    if at and units.fits(f"{unit} at {at[1]} °C", column.spec):
        unit = f"{unit} at {at[1]} °C"  # a dimensionless Henry's constant
    return replace(column, unit=unit, implied_unit=_UNIT_IMPLIED.get(column.spec.name, ""))


def domain_key(header: str) -> str:
    return _DOMAIN_RENAMED.get(squeezed(header), squeezed(header))
