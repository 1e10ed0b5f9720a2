"""OpenStreetMap's XML, as its site, JOSM, Overpass and the editors of Lanelet2 write it.

Osmium reads only the first well: it keeps what JOSM marks as deleted, and refuses Overpass's
geometry and Autoware's empty latitudes.
"""

import bz2
import gzip
import io
import zlib
from array import array
from pathlib import Path
from sys import intern
from typing import IO
from xml.parsers import expat

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError, printable
from cinema.files.text import MEGABYTE, decode, encoding_of, read_bytes
from cinema.world.maps.osm.elements import Element, Elements, Member, Relation
from cinema.world.maps.survey import Bounds, Survey

MARKUP_SUFFIXES = (".osm", ".osm.gz", ".osm.bz2", ".osm.xml")
_LARGEST = 200 * MEGABYTE
_ASCII = bytes(range(128)) + b"?" * 128
_CURE = "Save or download the map again."
_SMALLER = "Cut out the part that you need, or convert it to .pbf."


def read_markup(path: Path) -> bytes:
    """In ASCII. No name is drawn, so other letters, in whichever code page, can be left out."""
    data = _unpacked(path, read_bytes(path, _LARGEST))
    if encoding_of(data) != "utf-8":
        data = decode(data, str(path)).encode()
    return data.translate(_ASCII)


def _unpacked(path: Path, data: bytes) -> bytes:
    stream: IO[bytes] | gzip.GzipFile
    if data.startswith(b"\x1f\x8b"):
        stream = gzip.GzipFile(fileobj=io.BytesIO(data))
    elif data.startswith(b"BZh"):
        stream = bz2.BZ2File(io.BytesIO(data))
    else:
        return data
    try:
        data = stream.read(_LARGEST + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path}: it is damaged, and cannot be unpacked. {_CURE}") from None
    if len(data) > _LARGEST:
        raise InputError(
            f"{path}: unpacked, it is larger than {_LARGEST // MEGABYTE} MB, "
            f"the limit for a map in XML. {_SMALLER}"
        )
    return data


class Markup:
    """One file's elements, in whatever order it has them."""

    def __init__(self, path: Path) -> None:
        self._path, self._is_open = path, False
        self._ids, self._degrees = array("q"), array("d")
        self.node_tags: dict[int, dict[str, str]] = {}
        self._ways: dict[int, tuple[dict[str, str], array[int]]] = {}
        self.relations: dict[int, Relation] = {}
        self._node: int | None = None
        self._tags: dict[str, str] = {}
        self._refs, self._members = array("q"), list[Member]()
        self._unnamed = -(1 << 62)
        self._parse(read_markup(path))

    def elements(self, survey: Survey | None = None) -> Elements:
        """With a survey, only the ways that are near its rides or are part of a relation."""
        ids, degrees = np.array(self._ids, int), np.reshape(self._degrees, (-1, 2))
        degrees = survey.unwrapped(degrees) if survey else degrees
        order = np.lexsort((np.isnan(degrees[:, 0]), ids))
        ids = np.append(ids[order], np.iinfo(int).max)
        degrees = np.vstack([degrees[order], [np.nan, np.nan]])

        def places(refs: "array[int] | list[int]") -> Floats:
            rows = ids.searchsorted(refs)
            found: Floats = degrees[np.where(ids[rows] == refs, rows, -1)]
            return found

        members = {way for relation in self.relations.values() for _, way in relation.members}
        ways = {}
        for number, (tags, refs) in self._ways.items():
            line = places(refs)
            if survey is None or survey.may_be_near(line) or number in members:
                ways[number] = Element(tags, line)
        tagged = zip(self.node_tags.items(), places(list(self.node_tags)), strict=True)
        nodes = {number: Element(tags, place[None]) for (number, tags), place in tagged}
        known = degrees[np.isfinite(degrees).all(axis=1)]
        extent = Bounds(*known.min(axis=0), *known.max(axis=0)) if len(known) else None
        return Elements(nodes, ways, self.relations, extent)

    def place_by_tags(self, east: str, north: str) -> bool:
        """Takes each node's place from two of its tags, if it has them. Whether any has."""
        placed = {n: tags for n, tags in self.node_tags.items() if east in tags and north in tags}
        if placed:
            self._ids, self._degrees = array("q", placed), array("d")
        for number, tags in placed.items():
            try:
                self._degrees.extend([float(tags[east]), float(tags[north])])
            except ValueError:
                raise InputError(
                    f"{self._path}, node {number}: its {east} or {north} is no number. {_CURE}"
                ) from None
        return bool(placed)

    def _parse(self, data: bytes) -> None:
        parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler, parser.EntityDeclHandler = self._start, self._refuse_entity
        markup = data.lstrip()
        if not markup:
            raise InputError(f"{self._path}: it is empty. {_CURE}")
        blank_lines = data.count(b"\n", 0, len(data) - len(markup))
        try:
            parser.Parse(markup.rstrip(b"\0\x1a"), True)
        except expat.ExpatError as error:
            raise InputError(
                f"{self._path}, line {error.lineno + blank_lines}: its XML is damaged or cut "
                f"short ({expat.ErrorString(error.code)}). {_CURE}"
            ) from None
        except InputError:
            raise
        except (KeyError, ValueError, OverflowError):
            raise InputError(
                f"{self._path}, line {parser.CurrentLineNumber + blank_lines}: an id, a latitude "
                f"or a longitude here is missing or impossible. {_CURE}"
            ) from None

    def _refuse_entity(self, *_: object) -> None:
        raise InputError(f"{self._path}: it declares XML entities, which no map has. {_CURE}")

    def _start(self, name: str, given: dict[str, str]) -> None:
        if name == "nd":
            if "ref" not in given:
                self._unnamed += 1
            self._refs.append(int(given.get("ref", self._unnamed)))
            if "lat" in given:
                self._place(self._refs[-1], given)
        elif name == "tag":
            tags = self._tags if self._node is None else self.node_tags.setdefault(self._node, {})
            tags[intern(given.get("k", ""))] = intern(given.get("v", "").strip())
        elif name == "member":
            self._refs = array("q")
            if given.get("type") == "way":
                self._members.append(Member(given.get("role", ""), int(given["ref"])))
                # Overpass may give its nodes here, and nowhere else.
                self._ways.setdefault(int(given["ref"]), ({}, self._refs))
        elif not self._is_open:
            if name != "osm":
                raise InputError(
                    f"{self._path}: it begins with <{printable(name)}>, and a map with <osm>. "
                    "Export the map as OSM XML or PBF."
                )
            self._is_open = True
        elif name in ("node", "way", "relation"):
            self._begin(name, given)

    def _begin(self, name: str, given: dict[str, str]) -> None:
        self._node, self._tags, self._refs, self._members = None, {}, array("q"), []
        if given.get("action") == "delete" or given.get("visible") == "false":
            return
        number = int(given["id"])
        if name == "node":
            self._node = number
            self._place(number, given)
        elif name == "relation":
            self.relations[number] = Relation(self._tags, self._members)
        else:
            # Overpass may repeat a way without its tags.
            self._tags = self._ways[number][0] if number in self._ways else self._tags
            self._ways[number] = self._tags, self._refs

    def _place(self, node: int, given: dict[str, str]) -> None:
        longitude, latitude = float(given.get("lon") or "nan"), float(given.get("lat") or "nan")
        if abs(longitude) > 180 or abs(latitude) > 90:
            raise ValueError
        self._ids.append(node)
        self._degrees.extend((longitude, latitude))
