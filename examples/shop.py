"""Write a made-up record shop's files into a folder, for the first walk-through: python examples/shop.py FOLDER"""

import random
import sys
from collections import Counter
from pathlib import Path

GIVEN = "Ada Bruno Chloe Dev Elif Femi Greta Hugo Ines Jun Kofi Lena Mateo Nadia Omar Priya Quinn Rosa Sven Tara"
FAMILY = "Abara Berg Costa Diaz Endo Fischer Gupta Haddad Ito Jensen Kim Larsen Moreau Novak Okafor"
GENRES = ["jazz", "blues", "soul", "folk", "techno", "opera"]
CUSTOMERS, CIRCLE = 2000, 20

draw = random.Random(1).random  # The one method whose sequence Python promises to keep.
folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)


def write(name: str, header: str, rows: list[str]) -> None:
    (folder / name).write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")


def name(customer: int) -> str:
    return f"{GIVEN.split()[customer * 7 % 20]} {FAMILY.split()[customer // 20 % 15]}"


def email(customer: int) -> str:
    return f"{name(customer).split()[0].lower()}{customer}@example.org"


# Friends come in circles that share a taste. A few customers know many people outside their own.
pairs = [(u, v) for u in range(CUSTOMERS) for v in range(u + 1, u - u % CIRCLE + CIRCLE) if draw() < 0.25]
pairs += [(u, int(CUSTOMERS * draw() ** 2)) for u in range(CUSTOMERS) for _ in range(2)]
write("friends.csv", "source,target", [f"{email(u)},{email(v)}" for u, v in pairs if u != v])

tastes = [f"{GENRES[u // CIRCLE % len(GENRES)]};{GENRES[int(draw() * len(GENRES))]}" for u in range(CUSTOMERS)]
write("customers.csv", "id,genres", [f"{email(u)},{taste}" for u, taste in enumerate(tastes)])

lapsed = [email(u) for u in range(100, CUSTOMERS) if draw() < (0.6 if u // CIRCLE % 10 == 7 else 0.08)]
lapsed += ["left@example.org", email(1000).upper()]  # As in any real list.
rows = [f"A{number},{address},{round(40 / (1 - draw()) ** 0.6)}" for number, address in enumerate(lapsed, 1)]
write("lapsed.csv", "account,email,spend", rows)
write("ambassadors.csv", "email", [email(u) for u in (3, 24, 130, 245, 361, 611, 854, 1203)])

# Those who know more people ask for more, and accept less often.
friends = Counter(u for pair in pairs for u in pair)
fees = [round((2 + 4 * draw()) * friends[u]) + 10 for u in range(CUSTOMERS)]
fans = [u for u in range(CUSTOMERS) if {"jazz", "blues", "soul"} & set(tastes[u].split(";"))]
rows = [f"{email(u)},{name(u)},{fees[u]},{0.9 if friends[u] < 12 else 0.5},555 {u:04}" for u in fans]
write("fans.csv", "email,name,fee,accepts,phone", rows)
