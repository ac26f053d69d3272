import sys
from pathlib import Path
from evidence_fit import fish, samples, spreads
from fugunc.scenario.evidence_figures import FILE, Figures
folder = Path(sys.argv[1])
s = spreads.all_spreads(samples.read_samples(folder))
FILE.write_text(Figures(spreads=list(s.values()), fish_bcf=fish.fit_fish(fish.read_fish(folder), s["measured", "kow"].errors)).model_dump_json(indent=1) + "\n")
