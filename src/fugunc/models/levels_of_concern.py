"""The levels of concern, each with its name and source."""

from fugunc.models.declaration import Level

_EPA = "US EPA (2004), Overview of the Ecological Risk Assessment Process in the Office of Pesticide Programs, p. 46"
_ZITKO = "Zitko & McLeese (1980), who call an index of 0.1 to 0.3 a high hazard, and 1 or more extremely high"
_APPENDIX = "US EPA's earthworm appendix for oxyfluorfen, Table K-4"

WILDLIFE_ACUTE = (
    Level(0.1, "acute, listed species", _EPA),
    Level(0.2, "acute, restricted use", _EPA),
    Level(0.5, "acute", _EPA),
)
AQUATIC_ACUTE = (
    Level(0.05, "acute, listed species", _EPA),
    Level(0.1, "acute, restricted use", _EPA),
    Level(0.5, "acute", _EPA),
)
CHRONIC = (Level(1.0, "chronic", _EPA),)
WORM_TISSUE = (Level(0.05, "acute, terrestrial invertebrates", _APPENDIX),)
WORM_SOIL = (Level(0.05, "acute, our own choice", f"fugunc's own choice: the level of the tissue RQ in {_APPENDIX}"),)
WORM_CHRONIC = (Level(1.0, "chronic, our own choice", "fugunc's own choice: the exposure equals the NOEC"),)
LETHALITY = (Level(0.1, "high hazard", _ZITKO), Level(1.0, "extremely high hazard", _ZITKO))
