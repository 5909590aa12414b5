"""Cuts a user's mimic.svg down to shapes and paint.

The result is a tree, not markup, so the browser parses nothing that a plant folder wrote. Whatever is
not listed here is left out.
"""

import re
from xml.etree import ElementTree

from pydantic import BaseModel

_SVG = "{http://www.w3.org/2000/svg}"
_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"
_MAX_DEPTH = 40
_ID_PREFIX = "mimic-"
"""Keeps the drawing's ids apart from the page's."""


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_ELEMENTS = _names("""
    g defs symbol use path rect circle ellipse line polyline polygon text tspan title
    linearGradient radialGradient stop pattern clipPath mask marker
""")
_TEXT_ELEMENTS = _names("text tspan title")
_GEOMETRY = _names("""
    d points x y x1 y1 x2 y2 dx dy cx cy r rx ry fx fy width height viewBox preserveAspectRatio transform
    offset pathLength gradientUnits gradientTransform spreadMethod patternUnits patternContentUnits
    patternTransform clipPathUnits maskUnits maskContentUnits markerUnits markerWidth markerHeight
    refX refY orient
""")
_PAINT = _names("""
    fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-linecap stroke-linejoin
    stroke-miterlimit stroke-dasharray stroke-dashoffset opacity color stop-color stop-opacity display
    visibility overflow clip-path clip-rule mask marker-start marker-mid marker-end paint-order vector-effect
    font-family font-size font-style font-weight letter-spacing text-anchor dominant-baseline
""")
_BOUND_PAINT = _names("data-on-fill data-on-stroke")
_BINDINGS = _names(
    "data-show data-on data-text data-move data-by data-scale data-grow data-range data-spin data-flow"
)

_LOCAL_URL = re.compile(r"""url\(\s*(["']?)#([\w.-]+)\1\s*\)""")
# No escapes, and no function but a colour: CSS has several ways to spell a fetch.
_PLAIN_PAINT = re.compile(r"""(?:rgb|hsl)a?\([\d\s.,%/]*\)|[\w\s#.,%'"+-]*""")
_LENGTH = re.compile(r"(\d+(?:\.\d+)?)(?:px)?")


class Shape(BaseModel):
    tag: str
    attributes: dict[str, str]
    children: list["Shape | str"]


class MimicError(ValueError):
    """The drawing cannot be shown at all."""


def sanitise(svg: str) -> Shape:
    if "<!ENTITY" in svg:
        raise MimicError("it declares XML entities")
    try:
        root = ElementTree.fromstring(svg)
    except ElementTree.ParseError as error:
        raise MimicError(f"it is not well-formed XML: {error}") from None
    if root.tag.removeprefix(_SVG) != "svg":
        raise MimicError("its root element is not <svg>")
    # The page decides the drawing's size and place, so the root keeps only its paint.
    attributes = {name: value for name, value in _attributes(root).items() if name in _PAINT}
    return Shape(tag="svg", attributes=attributes | {"viewBox": _view_box(root)}, children=_children(root, 1))


def _view_box(root: ElementTree.Element) -> str:
    if view_box := root.get("viewBox"):
        return view_box
    width, height = (_LENGTH.fullmatch(root.get(side, "")) for side in ("width", "height"))
    if width is None or height is None:
        raise MimicError("its <svg> has no viewBox")
    return f"0 0 {width[1]} {height[1]}"


def _children(parent: ElementTree.Element, depth: int) -> list[Shape | str]:
    if depth > _MAX_DEPTH:
        raise MimicError(f"it nests more than {_MAX_DEPTH} elements deep")
    keeps_text = parent.tag.removeprefix(_SVG) in _TEXT_ELEMENTS
    children: list[Shape | str] = [parent.text] if keeps_text and parent.text else []
    for child in parent:
        tag = child.tag.removeprefix(_SVG)
        if tag in _ELEMENTS:
            children.append(
                Shape(tag=tag, attributes=_attributes(child), children=_children(child, depth + 1))
            )
        if keeps_text and child.tail:
            children.append(child.tail)
    return children


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    # Inkscape writes paint into `style`, which the page's content security policy would ignore.
    declarations = (part.partition(":") for part in element.get("style", "").split(";"))
    styled = {name.strip(): value.strip() for name, _, value in declarations if name.strip() in _PAINT}
    kept: dict[str, str] = {}
    for name, value in (element.attrib | styled).items():
        if name in _GEOMETRY or name in _BINDINGS:
            kept[name] = value
        elif name == "id":
            kept[name] = _ID_PREFIX + value
        elif name in ("href", _XLINK_HREF) and value.startswith("#"):
            kept["href"] = f"#{_ID_PREFIX}{value[1:]}"
        elif name in _PAINT or name in _BOUND_PAINT:
            if local := _LOCAL_URL.fullmatch(value):
                kept[name] = f"url(#{_ID_PREFIX}{local[2]})"
            elif _PLAIN_PAINT.fullmatch(value):
                kept[name] = value
    return kept
