"""The names of cities, which PeeringDB's users type as they like."""

import re
import unicodedata
from functools import lru_cache

_SEPARATOR = re.compile(r"[/,;&()]| and | - ")
_LETTERS = str.maketrans("łøđıþ", "lodit")
"""Those whose stroke Unicode does not take for an accent."""
_AFFIX = re.compile(r"^(greater|kota|metro) | (am main|a m|main|d ?c|city|metro|area|selatan|pusat|barat|timur|utara)$")
_SPELLINGS = (
    "athens athina, bangalore bengaluru, belgrade beograd, brussels bruxelles brussel, bucharest bucuresti, "
    "cologne koln koeln, copenhagen kobenhavn, delhi newdelhi, dusseldorf duesseldorf, geneva geneve, "
    "gothenburg goteborg, kharkiv kharkov, krakow cracow, kyiv kiev, lisbon lisboa, milan milano, moscow moskva, "
    "mumbai bombay, munich munchen muenchen, newyork nyc, nuremberg nurnberg nuernberg, odesa odessa, prague praha, "
    "rome roma, turin torino, vienna wien, warsaw warszawa, yekaterinburg ekaterinburg, zurich zuerich"
)
_USUAL = {name: names.split()[0] for names in _SPELLINGS.split(",") for name in names.split()}


def listed_cities(field: str) -> list[str]:
    """`São Paulo/SP` gives two, as nothing tells a state from a city."""
    return [part.strip() for part in _SEPARATOR.split(field) if words(part)]


def words(name: str) -> list[str]:
    """Without case, accents and punctuation."""
    letters = unicodedata.normalize("NFKD", name).casefold().translate(_LETTERS)
    return re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))


@lru_cache(maxsize=2**16)
def city_key(name: str) -> str:
    """The same for the usual spellings of one city: `Frankfurt am Main` and `Frankfurt`, or `Wien` and `Vienna`."""
    key = re.sub(r"^(saint|sankt) ", "st ", _AFFIX.sub("", " ".join(words(name)))).replace(" ", "")
    return _USUAL.get(key, key)
