"""What a column of a table of cases holds, from its header."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from fugunc.errors import nearest
from fugunc.models.declaration import Input
from fugunc.reading.tables import label_and_unit, squeezed
from fugunc.reading.values import keys_of

NAME_HEADERS = (  # the first that a table has names its cases
    "name", "case", "casename", "preferredname", "chemicalname", "compoundname", "substancename", "commonname",
    "chemical", "compound", "substance", "pesticide", "activeingredient", "moleculeid", "dtxsid", "input",
)  # fmt: skip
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
class Column:
    spec: Input
    logarithm: bool = False
    unit: str = ""
    predicted: bool = False
    domain: str = ""  # the header whose 0 marks a prediction outside OPERA's domain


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
_UNIT_IMPLIED = {"molweight": "g/mol", "averagemass": "g/mol"}  # as OPERA and CompTox name it


class Vocabulary:
    def __init__(self, inputs: Mapping[str, Input]) -> None:
        keys = keys_of(inputs)
        labels = {squeezed(spec.label): Column(spec) for spec in inputs.values()}
        usual = {word: Column(*keys[key]) for key in keys for word in _SPELLINGS.get(key, "").split()}
        self._plain = labels | usual | {squeezed(key): Column(*given) for key, given in keys.items()}
        self._exported = {
            squeezed(header): Column(inputs[name], logarithm, unit, True, domain)
            for header, (name, logarithm, unit, domain) in _EXPORTS.items()
            if name in inputs
        }

    def recognises(self, header: str) -> bool:
        return squeezed(header) in NAME_HEADERS or self.column(header) is not None

    def column(self, header: str) -> Column | None:
        whole = squeezed(header)
        if whole in self._exported:
            return self._exported[whole]
        label, unit = label_and_unit(header)
        if squeezed(label) not in self._plain:
            # "log(Kow)" has brackets but no unit.
            label, unit = header, ""
        column = self._plain.get(squeezed(label))
        if column is None:
            return None
        if logarithmic := re.match(r"(?i)log(?:10)?(?: ?units?\b)? ?\(?(.*?)\)?$", unit):
            return replace(column, logarithm=True, unit=logarithmic[1])
        if column.logarithm and unit in ("-", "o/w"):
            unit = ""
        return replace(column, unit=unit or _UNIT_IMPLIED.get(whole, ""))

    def near_miss(self, header: str) -> Column | None:
        label = squeezed(label_and_unit(header)[0])
        names = [name for name in self._plain if len(name) > 2]
        words = re.findall(r"[^\W_]+", header.casefold())[:12]
        runs = {"".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)}
        close = (
            nearest(label, names, 0.8 if len(label) > 3 else 0.66)
            or next((name for name in names if sorted(name) == sorted(label)), None)
            or max((name for name in names if name in runs), key=len, default=None)
            or next((name for name in names if len(label) > 3 and label in name), None)
        )
        return self._plain[close] if close else None
