"""Texts that formats 1 and 2 stored with code names in them, each with the words that take its place."""

ASSUMPTIONS_AND_CAUTIONS = {
    (
        "An application is spread evenly through the mixing depth. Exposure is the peak, or for chronic "
        "RQs the highest mean over averaging_period where that is given."
    ): (
        "An application is spread evenly through the mixing depth. Exposure is the peak, or for chronic "
        "RQs the highest mean over the averaging period where one is given."
    ),
    ("porosity sets only the volume of the soil's air. The bulk density does not follow it."): (
        "The porosity sets only the volume of the soil's air. The bulk density does not follow it."
    ),
    (
        "The soil and pore-water routes count the same equilibrium twice: the residue is the sum of what "
        'uptake = "soil" and "porewater" give. EPA\'s later tools keep one term.'
    ): (
        "The soil and pore-water routes count the same equilibrium twice: the residue is the sum of what "
        "each route gives alone. EPA's later tools keep one term."
    ),
    (
        'soil_basis = "mass" puts a concentration per kg where the equation wants one per litre, as EPA\'s '
        "oxyfluorfen appendix does. What follows from it is divided by the bulk density in g/cm3: too "
        "low where that is above 1, and too high where it is below 1."
    ): (
        "This run puts a concentration per kg where the equation wants one per litre, as EPA's "
        "oxyfluorfen appendix does. What follows from it is divided by the bulk density in g/cm3: too low "
        "where that is above 1, and too high where it is below 1."
    ),
    (
        "Decay in soil acts between applications. Unless averaging_period is given, chronic RQs too take "
        "the peak after the last."
    ): (
        "Decay in soil acts between applications. Unless an averaging period is given, chronic RQs too "
        "take the peak after the last."
    ),
    ("worm_water_fraction sets only how much wet food an animal eats. It does not change the worm's residue."): (
        "The worm's water content sets only how much wet food an animal eats. It does not change the worm's residue."
    ),
    ("Whatever diet_fraction leaves to other food is taken to be clean, and as wet as worms."): (
        "The part of the diet that is not worms is taken to be clean, and as wet as worms."
    ),
    ("water_area and soil_area set only the transfers. No volume or load follows them."): (
        "The areas of water and soil set only the transfers. No volume or load follows them."
    ),
    ("rain_velocity sets only the washout of vapour. Runoff and aerosol deposition do not follow it."): (
        "The rate of rain sets only the washout of vapour. Runoff and aerosol deposition do not follow it."
    ),
    (
        "The soil and pore-water routes count the same equilibrium twice, which about doubles the "
        'residue. EPA\'s later tools keep one term, as uptake = "soil" or "porewater" does. The soil route '
        "grows without limit as Kd goes to 0, so it overstates weakly sorbed chemicals."
    ): (
        "The soil and pore-water routes count the same equilibrium twice, which about doubles the "
        "residue. EPA's later tools keep one term. The soil route grows without limit as Kd goes to 0, so "
        "it overstates weakly sorbed chemicals."
    ),
    (
        'soil_basis = "mass" puts a concentration per kg where the equation wants one per litre, as EPA\'s '
        "oxyfluorfen appendix does. The residue is therefore low by a factor of the bulk density."
    ): (
        "This run puts a concentration per kg where the equation wants one per litre, as EPA's "
        "oxyfluorfen appendix does. The residue is therefore low by a factor of the bulk density."
    ),
    (
        "No 21-day mean was given, so the 1-day one stands in for it. A chronic RQ is then too high, "
        "unless the concentration is steady; give water_concentration_21d or a series."
    ): (
        "No 21-day mean was given, so the 1-day one stands in for it. A chronic RQ is then too high, "
        "unless the concentration is steady."
    ),
    (
        "No 60-day mean was given, so the 1-day one stands in for it. A chronic RQ is then too high, "
        "unless the concentration is steady; give water_concentration_60d or a series."
    ): (
        "No 60-day mean was given, so the 1-day one stands in for it. A chronic RQ is then too high, "
        "unless the concentration is steady."
    ),
}

CHANGES = {
    "uptake = two-route": "uptake from both soil and pore water",
    "uptake = soil": "uptake from soil alone",
    "uptake = porewater": "uptake from pore water alone",
    "uptake = jager": "Jager's equation for uptake",
    "assumed widths halved": "assumed spreads halved",
    "assumed widths doubled": "assumed spreads doubled",
}
