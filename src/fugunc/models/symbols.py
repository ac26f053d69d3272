"""The symbols by which a report's equations call the quantities."""

import re
from collections.abc import Mapping
from typing import NamedTuple


class Symbol(NamedTuple):
    base: str
    subscript: str = ""


GAS_CONSTANT = "R"  # a formula states its value, and no quantity may take its symbol
_LONGEST_SUBSCRIPT = 34  # characters; three of them fit the width of a page
_SHORT_FORMS = {  # for a subscript that is too long
    " on ": ", ",
    "amphibian": "amph",
    "mammal": "mam",
    "herbivorous": "herb",
    "insectivorous": "ins",
    "broadleaf plants": "broadleaf",
    "small insects": "sm insects",
    "large insects": "lg insects",
    "treated seed": "seed",
    "chronic": "chr",
}

_MEDIA = {
    "air": "air",
    "aerosol": "aer",
    "biota": "biota",
    "porewater": "pw",
    "sediment": "sed",
    "soil": "soil",
    "suspended_solids": "ss",
    "water": "w",
    "worm": "worm",
}

_TROPHIC_LEVELS = {
    "phytoplankton": "phyto",
    "zooplankton": "zoo",
    "benthic_invertebrates": "benthic",
    "filter_feeders": "filter",
    "small_fish": "small fish",
    "medium_fish": "medium fish",
    "large_fish": "large fish",
}
_SHORT = _MEDIA | _TROPHIC_LEVELS

# Each symbol is written base_subscript.
_BY_NAME = {
    # The chemical
    "koc": "K_oc",
    "kow": "K_ow",
    "kd": "K_d",
    "kaw": "K_aw",
    "kbw": "K_bw",
    "henry": "H",
    "molecular_weight": "MW",
    "vapor_pressure": "P_v",
    "solubility": "S",
    "melting_point": "T_m",
    "pka": "pK_a",
    "soil_ph": "pH",
    "neutral_fraction": "f_n",
    "neutral_fraction_at_solids": "f_n,solids",
    "koc_neutral": "K_oc,n",
    "koc_ion": "K_oc,ion",
    "apparent_henry": "H_app",
    "bcf": "BCF",
    "bcf_error": "ε_BCF",
    # The use
    "application_rate": "AR",
    "applications": "n",
    "application_interval": "Δt",
    "interception": "f_int",
    "accumulation": "MAF",
    "years_of_use": "Y",
    "first_year": "MAF_1",
    "earlier_years": "S_years",
    "background": "b",
    "tillage_depth": "z_till",
    "tillage_factor": "f_till",
    "area": "A",
    "applied": "m_app",
    "emitted": "E",
    "duration": "t_end",
    "spray_to_air": "f_spray,air",
    "spray_to_water": "f_spray,w",
    "spray_to_soil": "f_spray,soil",
    # The soil and the worm
    "bulk_density": "ρ_b",
    "depth": "z",
    "organic_carbon": "f_oc",
    "water_content": "θ",
    "porosity": "φ",
    "temperature": "T",
    "cs": "C_s",
    "lipid_fraction": "f_lip",
    "worm_water_fraction": "f_w,worm",
    "worm_uptake_error": "ε_uptake",
    "averaging_period": "t_avg",
    "twa_factor": "f_twa",
    "worm_elimination_rate": "k_e",
    "worm_metabolism_rate": "k_m",
    "worm_equilibrium": "C_worm,eq",
    "worm_equilibrium_twa": "C_worm,eq,twa",
    "steady_share": "f_steady",
    "kinetic_peak": "W_peak",
    "kinetic_mean": "W_twa",
    # Foliage, granules and seed
    "first_application_rate": "AR_1",
    "highest_rate": "AR_max",
    "half_life_foliage": "DT50_fol",
    "rate_foliage": "k_fol",
    "peak_load": "L_peak",
    "peak_load_us": "L_peak,US",
    "rud_short_grass": "RUD_short grass",
    "rud_tall_grass": "RUD_tall grass",
    "rud_broadleaf": "RUD_broadleaf",
    "rud_fruit": "RUD_fruit",
    "rud_arthropods": "RUD_arthropods",
    "row_spacing": "w_row",
    "band_width": "w_band",
    "incorporated_fraction": "f_inc",
    "surface_load": "L_surface",
    "seed_concentration": "C_seed",
    "seeding_rate": "SR",
    "food_water_fraction": "f_w,food",
    "seed_water_fraction": "f_w,seed",
    "insect_water_fraction": "f_w,insect",
    "prey_water_fraction": "f_w,prey",
    "prey_mammal_weight": "BW_prey mammal",
    "prey_amphibian_weight": "BW_prey amphibian",
    "amphibian_mineau_factor": "x_amphibian",
    # Diet and effects
    "diet": "C_diet",
    "diet_fraction": "PD",
    "mineau_factor": "x",
    "lc50": "LC50",
    "lc50_max": "LC50_max",
    "lethality_index": "LI",
    "lethality_index_min": "LI_min",
    "hazard": "Hazard",
    # The food web
    "dissolved_oxygen": "C_ox",
    "particulate_organic_carbon": "POC",
    "dissolved_organic_carbon": "DOC",
    "dissolved_share": "φ_w",
    "growth_coefficient": "k_G,1 kg",
    # Fugacity
    "fugacity": "f",
    "amount": "m",
    "vz": "VZ",
    "persistence": "τ",
    "suspended_solids_content": "SS",
    "deposition": "G_dep",
    "soil_diffusion": "G_diff",
    "air_side_velocity": "U_air",
    "water_side_velocity": "U_w",
    "rain_velocity": "U_rain",
    "soil_boundary_velocity": "U_air,soil",
    "runoff_velocity": "U_runoff",
    "erosion_velocity": "U_erosion",
    "settling_velocity": "U_settling",
    "resuspension_velocity": "U_resusp",
    "water_peak_time": "t_peak",
}

# {a} and {b} stand for media, {level} and {food} for trophic levels, {x} for any word,
# and {animal} for a receptor, which its label names.
_BY_PATTERN = {
    "{a}_concentration": "C_{a}",
    "{a}_concentration_{x}": "C_{a},{x}",
    "{a}_density": "ρ_{a}",
    "{a}_volume": "V_{a}",
    "{a}_volume_fraction": "v_{a}",
    "{a}_lipid_fraction": "f_lip,{a}",
    "{a}_organic_carbon": "f_oc,{a}",
    "{a}_porosity": "φ_{a}",
    "{a}_water_content": "θ_{a}",
    "{a}_fraction": "p_{a}",
    "{a}_area": "A_{a}",
    "{a}_{b}_area": "A_{a},{b}",
    "{a}_velocity": "U_{a}",
    "{a}_{b}_velocity": "U_{a},{b}",
    "{a}_diffusivity": "B_{a}",
    "{a}_film_thickness": "δ_{a}",
    "{a}_residence_time": "τ_{a}",
    "z_{a}": "Z_{a}",
    "z_bulk_{a}": "Z_bulk {a}",
    "vz_{a}": "VZ_{a}",
    "l_{a}": "L_{a}",
    "d_{a}_{b}": "D_{a}→{b}",
    "amount_{a}": "m_{a}",
    "emission_{a}": "E_{a}",
    "fugacity_{a}": "f_{a}",
    "half_life_{a}": "DT50_{a}",
    "rate_{a}": "k_{a}",
    "loss_{a}": "k_loss,{a}",
    "{a}_peak": "C_{a},peak",
    "{a}_twa": "C_{a},twa",
    "{a}_mean_{x}": "C_{a},{x}",
    "{a}_{x}_share": "s_{a},{x}",
    "{a}_mean_{x}_share": "s_{a},{x}",
    "{a}_{x}_fugacity": "f_{a},{x}",
    "{a}_mean_{x}_fugacity": "f_{a},{x}",
    "cs_twa": "C_s,twa",
    "diet_twa": "C_diet,twa",
    "{x}_ld50": "LD50_{x}",
    "{x}_lc50": "LC50_{x}",
    "{x}_ec50": "EC50_{x}",
    "{x}_noec": "NOEC_{x}",
    "{x}_noaec": "NOAEC_{x}",
    "{x}_noael": "NOAEL_{x}",
    "{x}_test_weight": "BW_test {x}",
    "{level}_concentration": "C_{level}",
    "{level}_in_lipid": "C_lip,{level}",
    "{level}_prey_in_lipid": "C_lip,prey of {level}",
    "{level}_breathed": "C_R,{level}",
    "{level}_weight": "W_{level}",
    "{level}_lipid_fraction": "L_{level}",
    "{level}_nlom_fraction": "N_{level}",
    "{level}_water_fraction": "Wa_{level}",
    "{level}_kbw": "K_bw,{level}",
    "{level}_ventilation": "G_V,{level}",
    "{level}_feeding": "G_D,{level}",
    "{level}_gut_exchange": "F_{level}",
    "{level}_k1": "k_1,{level}",
    "{level}_k2": "k_2,{level}",
    "{level}_kd": "k_D,{level}",
    "{level}_ke": "k_E,{level}",
    "{level}_kg": "k_G,{level}",
    "{level}_km": "k_M,{level}",
    "{level}_diet_total": "P_{level},all",
    "{level}_diet_concentration": "C_D,{level}",
    "{level}_diet_lipid": "L_D,{level}",
    "{level}_diet_nlom": "N_D,{level}",
    "{level}_diet_water": "Wa_D,{level}",
    "{level}_diet_{food}": "P_{level},{food}",
    "bcf_{level}": "BCF_{level}",
    "baf_{level}": "BAF_{level}",
    "bsaf_{level}": "BSAF_{level}",
    "bmf_{level}": "BMF_{level}",
    "eaten_by_{animal}": "C_D,{animal}",
    "water_in_diet_{animal}": "Wa_D,{animal}",
    "intake_{animal}": "FIR_{animal}",
    "seed_intake_{animal}": "FIR_{animal},seed",
    "prey_intake_{animal}": "FIR_{animal}",
    "dose_{animal}_twa": "Dose_{animal},twa",
    "dose_{animal}": "Dose_{animal}",
    "ld50_{animal}": "LD50_{animal}",
    "noael_{animal}": "NOAEL_{animal}",
}
_PLACEHOLDERS = {
    "a": f"(?P<a>{'|'.join(_MEDIA)})",
    "b": f"(?P<b>{'|'.join(_MEDIA)})",
    "level": f"(?P<level>{'|'.join(_TROPHIC_LEVELS)})",
    "food": f"(?P<food>sediment|{'|'.join(_TROPHIC_LEVELS)})",
    "x": "(?P<x>[a-z0-9]+)",
    "animal": r"\w+",
}


def assign(labels: Mapping[str, str]) -> dict[str, Symbol]:
    """A different symbol for each quantity.

    Parameters
    ----------
    labels
        The label of each quantity, by its name.

    Examples
    --------
    >>> list(assign({"kow": "Kow", "wind": "Wind speed", "gust": "Wind speed"}).values())[1:]
    [Symbol(base='S', subscript='wind'), Symbol(base='S', subscript='wind,2')]
    """
    assigned = {GAS_CONSTANT: Symbol(GAS_CONSTANT)} if GAS_CONSTANT not in labels else {}
    for name in sorted(labels, key=lambda name: name not in _BY_NAME):  # the field's own symbols come first
        base, subscript = _usual(name, labels[name]) or _from_label(labels[name])
        if len(subscript) > _LONGEST_SUBSCRIPT:
            for word, short in _SHORT_FORMS.items():
                subscript = subscript.replace(word, short)
        if len(subscript) > _LONGEST_SUBSCRIPT:
            subscript = "".join(word[0] for word in subscript.split())[:_LONGEST_SUBSCRIPT]
        symbol, count = Symbol(base, subscript), 1
        while symbol in assigned.values():
            count += 1
            symbol = Symbol(base, f"{subscript},{count}".lstrip(","))
        assigned[name] = symbol
    return assigned if GAS_CONSTANT in labels else {name: assigned[name] for name in labels}


def _usual(name: str, label: str) -> Symbol | None:
    if name in _BY_NAME:
        return Symbol(*_BY_NAME[name].split("_"))
    if label.endswith(" RQ"):
        return Symbol("RQ", label.removesuffix(" RQ").lower())
    for pattern, written in _BY_PATTERN.items():
        if found := re.fullmatch(pattern.format_map(_PLACEHOLDERS), name):
            parts = {key: _SHORT.get(word, word) for key, word in found.groupdict().items()}
            base, subscript = written.split("_")
            return Symbol(base, subscript.format(animal=label.partition(", ")[0].lower(), **parts))
    return None


def _from_label(label: str) -> Symbol:
    """The initial of the label's noun, with the words that qualify it below."""
    subject, *qualifiers = re.split(r", | (?:of|in|on|for|from|to) ", label, maxsplit=1)
    *adjectives, noun = subject.split() or ["X"]
    base = noun if noun.isupper() else noun[0].upper()
    return Symbol(base, " ".join([*adjectives, *qualifiers]).lower())
