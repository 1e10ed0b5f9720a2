"""Writing XML whose attributes are lists of numbers."""

from xml.etree.ElementTree import Element, SubElement

import numpy as np
from numpy.typing import ArrayLike


def add_element(parent: Element, tag: str, **values: ArrayLike) -> Element:
    words = {key: " ".join(map(str, np.ravel(value).tolist())) for key, value in values.items()}
    return SubElement(parent, tag, words)
