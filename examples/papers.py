"""Write a made-up bibliography, for the third walk-through: python examples/papers.py papers.csv"""

import random
import sys
from itertools import product
from pathlib import Path

GIVEN = "Ada Bruno Chloe Dev Elif Femi Greta Hugo Ines Jun Kofi Lena Mateo Nadia Omar Priya Quinn Rosa Sven Tara"
FAMILY = "Abara Berg Costa Diaz Endo Fischer Gupta Haddad Ito Jensen Kim Larsen Moreau Novak Okafor"
FIELDS = ["genomics", "statistics", "databases", "ecology", "imaging"]
LAB, PAPERS = 10, 600

draw = random.Random(1).random  # The one method whose sequence Python promises to keep.
names = sorted(map(" ".join, product(GIVEN.split(), FAMILY.split())), key=lambda _: draw())
labs = [names[first : first + LAB] for first in range(0, len(names), LAB)]

rows = ["paper,field,authors"]
for paper in range(PAPERS):
    # Most papers come from one lab. Some are joint work with the next, and count for neither field.
    own, joint = paper % len(labs), draw() < 0.15
    sources = [labs[own]] * 3 + [labs[(own + 1) % len(labs)]] * 2 * joint
    authors = dict.fromkeys(lab[int(LAB * draw() ** 1.5)] for lab in sources)
    rows.append(f"P{paper},{'' if joint else FIELDS[own * len(FIELDS) // len(labs)]},{'; '.join(authors)}")
Path(sys.argv[1]).write_text("\n".join(rows) + "\n", encoding="utf-8")
