"""Which format a text is in: by how it opens, else by its name. All the rest are tables."""

import re

_COMMENTS = r"(?:[#%][^\n]*\n\s*)*"
_OPENINGS = {
    "mtx": r"%%? ?MatrixMarket",
    "gexf": r"<(?:.*<)?(?:\w+:)?gexf[\s>]",
    "graphml": r"<\?xml|<(?:.*<)?(?:\w+:)?graphml[\s>]",
    "gml": r'(?:(?:#[^\n]*\n|\w+[ \t]+"[^"]*"|Version[ \t]+[\d.]+)\s*)*graph\s*\[',
    "json": r'\{\s*["}]|\[\s*(?:[{\[\]]|"[^"]*"\s*[,\]]|\d+\s*,)',
    "pajek": _COMMENTS + r"\*(?:vertices|network|arcs|edges)\b",
    "dl": r"dl(?:[\s,]+(?:n[rcm]?[\s=]+\d|format\b|labels\b))",
    "gdf": r"(?:node|edge)def\s*>",
    # What NetworkX writes by default: two ids and a dict; or its own comments above an adjacency list.
    "edgelist": _COMMENTS + r"[^\n{]+[ ,;|\t]\{(?:'[^\n]*)?\}\s*(?:\n|$)",
    "adjlist": r"#[^\n]*\n# GMT \w{3} \w{3} ",
}
_ENDINGS = {"json": "json", "jsonl": "json", "sif": "sif", "adjlist": "adjlist", "adj": "adjlist"}


def format_of(filename: str, opening: str) -> str:
    opening = re.sub(r"\r\n?", "\n", opening.replace("\xa0", " ").lstrip("\ufeff \t\r\n"))
    named = _ENDINGS.get(filename.rpartition(".")[2].lower(), "csv")
    return next((kind for kind, pattern in _OPENINGS.items() if re.match(pattern, opening, re.S | re.I)), named)
