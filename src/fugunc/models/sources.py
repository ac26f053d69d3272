"""The publications that the models' defaults come from, as a report cites them."""

EPA_OXAMYL = "US EPA, Appendix K for oxamyl"
EPA_OXAMYL_TABLE = f"{EPA_OXAMYL}, Table K.1"
EPA_OXYFLUORFEN = "US EPA, Appendix K for oxyfluorfen"
COBB = f"Cobb et al. (1995), Environmental Toxicology and Chemistry 14: 279-285, as cited in {EPA_OXAMYL}"
T_REX = "US EPA, T-REX (Terrestrial Residue Exposure model)"

ZITKO = "Zitko & McLeese (1980), Canadian Technical Report of Fisheries and Aquatic Sciences 985"
ZITKO_SIZES = f"{ZITKO}, Table 4"
ZITKO_INFERRED = "Inferred from Tables 7 and 8 of Zitko & McLeese (1980), whose text omits or misstates the value"
