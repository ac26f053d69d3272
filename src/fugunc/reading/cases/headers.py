"""What a column of a table of cases holds, from its header."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from fugunc.messages.phrases import nearest
from fugunc.models.declaration import InputSpec
from fugunc.reading import units
from fugunc.reading.cases import database_headers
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
    usual_unit: str = ""  # to suggest, where there is none

    @property
    def key(self) -> str:
        """As [columns] would give it."""
        if self.logarithm and not self.spec.log_bounds:
            return f"{self.spec.name} (log10 {self.unit})"
        name = f"log_{self.spec.name}" if self.logarithm else self.spec.name
        return f"{name} ({self.unit})" if self.unit else name

    @property
    def lacks_unit(self) -> bool:
        return (
            bool(self.spec.unit)
            and not self.unit
            and not self.implied_unit
            and not (self.logarithm and self.spec.log_bounds)
        )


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


class Vocabulary:
    def __init__(self, inputs: Mapping[str, InputSpec]) -> None:
        self.inputs, keys = inputs, keys_of(inputs)
        labels = {squeezed(spec.label): InputColumn(spec) for spec in inputs.values()}
        usual = {word: InputColumn(*keys[key]) for key in keys for word in _SPELLINGS.get(key, "").split()}
        self._plain = labels | usual | {squeezed(key): InputColumn(*given) for key, given in keys.items()}
        self._exported = {
            squeezed(header): InputColumn(inputs[name], logarithm, unit, True, domain)
            for header, (name, logarithm, unit, domain) in _EXPORTS.items()
            if name in inputs
        }

    def is_input(self, header: str) -> bool:
        return self.column(header) is not None or any(sure for _, sure in self.from_words(header))

    def column(self, header: str) -> InputColumn | None:
        """By an input's name, one of its usual spellings, or the header of an export."""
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
        """What a database's header may be, and whether that is sure. An unsure one has the unit to suggest."""
        if not re.search(r"[A-Za-z]{2}", header):
            return []
        found = []
        for match in database_headers.matches(header, self.inputs):
            column = _completed(InputColumn(match.spec, match.logarithm), match.unit, header)
            found.append((replace(column, usual_unit=match.usual_unit), match.sure))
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
        parts = re.findall(r"[^\W_]+", written.casefold())[:12]
        runs = {"".join(parts[start:end]) for end in range(len(parts) + 1) for start in range(end)}
        if not close and not database_headers.is_about_a_value(header):
            close = max((name for name in names if name in runs), key=len, default=None)
        if not close and unit and len(label) > 3:
            fitting = (name for name in names if name.endswith(label) and units.fits(unit, self._plain[name].spec))
            close = next((name for name in fitting if label not in _TOO_GENERAL), None)
        return replace(self._plain[close], unit=unit) if close else None


def _completed(column: InputColumn, unit: str, header: str) -> InputColumn:
    at = re.search(r"(\d\d) ?(?:°|deg|o)? ?C\b", plain(header))
    if at and units.fits(f"{unit} at {at[1]} °C", column.spec):
        unit = f"{unit} at {at[1]} °C"  # a dimensionless Henry's constant
    return replace(column, unit=unit, implied_unit=_UNIT_IMPLIED.get(column.spec.name, ""))


def domain_key(header: str) -> str:
    return _DOMAIN_RENAMED.get(squeezed(header), squeezed(header))
