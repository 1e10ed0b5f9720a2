"""Drawings as a document's meshes. Each is turned into triangles once, whatever its colors."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

from cinema.drawing.shapes import Kind
from cinema.output.gltf.document import Entry, Gltf
from cinema.output.gltf.solids import Surface, Triangles, joined_triangles
from cinema.picture.pack import Pack, Records


class Meshes:
    def __init__(self, document: Gltf) -> None:
        self._document = document
        self._geometries: dict[Hashable, dict[tuple[int, bool], Entry]] = {}
        self._meshes: dict[Hashable, int] = {}

    def mesh(
        self,
        key: Hashable,
        name: str,
        surfaces: Iterable[Surface],
        pack: Pack,
        palette: Records,
        opacity: float = 1.0,
    ) -> Entry:
        """A node's keys for it. The `surfaces` are read only the first time for each `key`."""
        document = self._document
        if key not in self._geometries:
            by_material: dict[tuple[int, bool], list[Triangles]] = defaultdict(list)
            for surface in surfaces:
                by_material[surface.material, surface.kind is Kind.STROKE].append(surface.triangles)
            self._geometries[key] = {
                row: document.geometry(joined_triangles(groups))
                for row, groups in by_material.items()
            }
        names, geometries = list(pack.materials), self._geometries[key]
        materials = tuple(
            document.material(names[row], int(palette[row]["line" if is_line else "fill"]), opacity)
            for row, is_line in geometries
        )
        if geometries and (key, materials) not in self._meshes:
            pairs = zip(geometries.values(), materials, strict=True)
            primitives = [geometry | {"material": material} for geometry, material in pairs]
            entry = {"name": name, "primitives": primitives}
            self._meshes[key, materials] = document.add("meshes", entry)
        return {"mesh": self._meshes[key, materials]} if geometries else {}
