"""From the text of a cell to sites: one, a list, or those within a distance of some."""

import re
from collections import defaultdict

import numpy as np

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import delays, measures
from lcsvne.formats.reading.draft import as_name
from lcsvne.formats.reading.faults import Faults, folded
from lcsvne.formats.reading.lengths import great_circle
from lcsvne.formats.validation import shown
from lcsvne.model.substrate import Substrate
from lcsvne.wording import figure, listed

_SEPARATOR = re.compile(r"([,;|/+&\n]|\s(?:or|and)\s)", re.I)
_MOST_PIECES = 4  # of one name that holds separators itself
_ANYWHERE = re.compile(r"\*|(any|all|every)(where| sites?)?", re.I)
_LENGTH = r"(?P<length>\d[\d.,]{0,12} ?(?:km|kilomet(?:re|er)s?|mi|miles?))"
_AT_MOST = r"(?:(?:within|max\.?|up to|[<≤=]+) ?)?"
_DISTANCES = [
    re.compile(rf"{_AT_MOST}{_LENGTH} (?:radius )?(?:of|from|around) (?P<sites>.+)", re.I),
    re.compile(rf"(?:near )?(?P<sites>.{{1,200}}?) ?[ (+±,] ?{_AT_MOST}{_LENGTH}\)?", re.I),
]


class Names:
    """Finds things by their names, as people type them."""

    def __init__(self, *spellings: tuple[str, ...]) -> None:
        """Each of `spellings` has a name for every thing. The earlier ones count first."""
        self._meanings: list[dict[str, list[int]]] = []
        for spell in (str, folded):
            for names in spellings:
                self._meanings.append(defaultdict(list))
                for number, name in enumerate(names):
                    self._meanings[-1][spell(name)].append(number)
        self._exact = len(spellings)

    def meant_by(self, name: str) -> list[int]:
        keys = [name] * self._exact + [folded(name)] * self._exact
        return next(
            (each[key] for each, key in zip(self._meanings, keys, strict=True) if key in each), []
        )

    def split(self, text: str) -> list[str]:
        """The names in a list. A known one may hold a separator, as "Frankfurt/Main" does."""
        if self.meant_by(as_name(text)):
            return [as_name(text)]
        pieces, names = _SEPARATOR.split(text), []
        start = 0
        while start < len(pieces):
            stops = range(min(start + 2 * _MOST_PIECES - 1, len(pieces)), start, -2)
            joined = {stop: as_name("".join(pieces[start:stop])) for stop in stops}
            stop = next((stop for stop in stops if self.meant_by(joined[stop])), start + 1)
            name, start = joined[stop], stop + 1
            is_several = not self.meant_by(name) and all(map(self.meant_by, name.split()))
            names += name.split() if is_several else [name]
        return names


class Places:
    """The sites of a substrate. A name that is none of them goes to `faults`."""

    def __init__(self, substrate: Substrate, faults: Faults) -> None:
        self._substrate, self._faults = substrate, faults
        self._names = Names(substrate.ids, substrate.labels)
        self.facilities: list[int] = np.flatnonzero(substrate.capacity).tolist()

    def site(self, name: str, where: str) -> int:
        substrate, sites = self._substrate, self._names.meant_by(name)
        if len(sites) > 1:
            ids = listed((shown(substrate.ids[site]) for site in sites), joint="or")
            raise InputError(f"{where}: several sites are called {shown(name)}; write {ids}")
        if not sites:
            hint = self._faults.hint(name, (*substrate.labels, *substrate.ids))
            raise InputError(f"{where}: {shown(name)} is not a site{hint}")
        return sites[0]

    def allowed(self, text: str, where: str) -> set[int]:
        """The facilities that a place allows: a list of sites, distances, or both."""
        if _ANYWHERE.fullmatch(text.strip()) and not self._names.meant_by(text.strip()):
            return set(self.facilities)
        clauses = re.split(r"[;\n]|(?:,| or) (?=within )", text)
        if self._names.meant_by(as_name(text)) or not any(map(_distance, clauses)):
            clauses = [text]
        sites: set[int] = set()
        for clause in clauses:
            if (match := _distance(clause)) and not self._names.meant_by(as_name(clause)):
                length = measures.spelt(match["length"], "km")
                km = delays.size_of(match["length"], length, 1, set(), where, "km")
                sites |= self.around(match["sites"], km, where)
            else:
                sites |= self._listed_facilities(clause, where)
        return sites

    def around(self, text: str, km: float, where: str) -> set[int]:
        """The facilities within `km`, as the crow flies, of any site that `text` lists."""
        centres, points = self._listed(text, where), self._substrate.positions
        if not self._substrate.geographic or np.isnan(points[centres]).any():
            raise InputError(
                f"{where}: a distance needs the sites' longitudes and latitudes; "
                "give those, or list the allowed sites"
            )
        sites = {
            site
            for site in self.facilities
            if any(great_circle(points[site], points[centre]) <= km + 1e-6 for centre in centres)
        }
        if centres and not sites:
            raise InputError(f"{where}: no data centre is within {figure(km)} km of {shown(text)}")
        return sites

    def _listed(self, text: str, where: str) -> list[int]:
        sites = []
        for name in self._names.split(text):
            with self._faults.caught():
                sites.append(self.site(name, where))
        return sites

    def _listed_facilities(self, text: str, where: str) -> set[int]:
        sites, substrate = self._listed(text, where), self._substrate
        facilities = {site for site in sites if substrate.capacity[site]}
        if sites and not facilities and len(sites) == len(self._names.split(text)):
            raise InputError(f"{where}: there is no data centre in {shown(as_name(text))}")
        for site in sorted(set(sites) - facilities):
            note(f"{shown(substrate.labels[site])} has no data centre, so no part may run there")
        return facilities


def _distance(text: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(as_name(text)) for pattern in _DISTANCES)), None)
