"""Write a made-up hospital's contact log into a folder, for the second walk-through: python examples/ward.py FOLDER"""

import random
import sys
from pathlib import Path

WARDS = ["cardiology", "oncology", "surgery", "maternity"]
ROLES = {"nurse": 10, "doctor": 3, "patient": 14}

draw = random.Random(1).random  # The one method whose sequence Python promises to keep.
folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)

people = [(f"{ward[:3]}-{role}{n}", role, ward) for ward in WARDS for role in ROLES for n in range(1, ROLES[role] + 1)]
people += [(f"porter{n}", "porter", "everywhere") for n in range(1, 7)]
frail = [one for one, role, ward in people if role == "patient" and ward == "oncology"]
(folder / "frail.txt").write_text("\n".join(frail) + "\n", encoding="utf-8")

# Porters and doctors meet many people briefly. Nurses spend long with the few on their own ward.
rows = []
for place, (one, role, ward) in enumerate(people):
    for other, their_role, their_ward in people[:place]:
        roles = {role, their_role}
        if ward == their_ward:
            chance, minutes = (0.05, 4) if roles == {"patient"} else (0.55, 14 if "nurse" in roles else 5)
        else:
            chance, minutes = (0.55, 2) if "porter" in roles else (0.0 if "patient" in roles else 0.12, 6)
        if draw() < chance:
            rows += [
                f"{int(2880 * draw())},{one},{other},{role},{their_role}" for _ in range(1 + int(minutes * draw()))
            ]
rows = ["minute,person1,person2,role1,role2", *sorted(rows, key=lambda row: int(row.partition(",")[0]))]
(folder / "contacts.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
