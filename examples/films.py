"""Create made-up actors and films on the server that the NEO4J_… variables name, for the tutorial."""

import os
import random
import sys
from itertools import product

import neo4j

GIVEN = "Ada Bruno Chloe Dev Elif Femi Greta Hugo Ines Jun Kofi Lena Mateo Nadia Omar Priya Quinn Rosa Sven Tara"
FAMILY = "Abara Berg Costa Diaz Endo Fischer Gupta Haddad Ito Jensen Kim Larsen Moreau Novak Okafor"
FILMS, CAST, SCENE = 300, 5, 30
CREATE = """
UNWIND range(0, size($casts) - 1) AS number
CREATE (film:Film {title: 'Film ' + number})
FOREACH (name IN $casts[number] | MERGE (actor:Actor {name: name}) CREATE (actor)-[:ACTED_IN]->(film))
"""

draw = random.Random(1).random  # The one method whose sequence Python promises to keep.
names = sorted(map(" ".join, product(GIVEN.split(), FAMILY.split())), key=lambda _: draw())
# A film is cast from one scene, and the scenes overlap.
casts = [sorted({names[(film + int(SCENE * draw())) % len(names)] for _ in range(CAST)}) for film in range(FILMS)]

if "NEO4J_URI" not in os.environ:
    sys.exit('NEO4J_URI is not set. For the local server, run: eval "$(rics db env)"')
login = os.environ.get("NEO4J_USERNAME", "neo4j"), os.environ.get("NEO4J_PASSWORD", "")
with neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=login, notifications_min_severity="OFF") as driver:
    if driver.execute_query("MATCH (n:Actor|Film) RETURN n LIMIT 1").records:
        sys.exit("This database has actors or films already, so nothing was created.")
    created = driver.execute_query(CREATE, casts=casts).summary.counters.nodes_created
print(f"Created {created - FILMS} actors and {FILMS} films.")
