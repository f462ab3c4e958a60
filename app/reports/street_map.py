"""The basemap on paper: streets, water and their names from an OpenStreetMap extract, as PDF paths."""

from reportlab.lib.colors import HexColor
from reportlab.platypus import Flowable

from app.records.positions import KM_A_DEGREE, Projection
from app.records.results.map_shapes import XY
from app.reports.typesetting.fonts import REGULAR
from app.reports.typesetting.look import Typesetter
from solvers.roads.basemap import LAND, View, basemap_of
from solvers.roads.extract import Extract

_PIXEL = 0.55  # points: paper shows more detail than a screen
_STREET_SIZE, _PLACE_SIZE = 5.2, 6.5
_NAMES = HexColor("#77756e")


def draw_streets(
    frame: Flowable, setter: Typesetter, streets: Extract, projection: Projection, corner: XY, scale: float
) -> None:
    """Fill ``frame``, which is being drawn, with the basemap at ``scale`` points to the km.

    ``corner`` is the frame's lower left, in km east and north under ``projection``.
    """
    canvas, width, height = frame.canv, frame.width / _PIXEL, frame.height / _PIXEL
    north, west = projection.position(corner[0], corner[1] + frame.height / scale)
    view = View(north, west, KM_A_DEGREE * scale / _PIXEL, projection.km_a_degree_east * scale / _PIXEL, width, height)

    def pixels(text: str) -> float:
        return setter.measure(text, _STREET_SIZE) / _PIXEL

    layers, names = basemap_of(streets, view, pixels)
    canvas.saveState()
    canvas.transform(_PIXEL, 0, 0, -_PIXEL, 0, frame.height)
    border = canvas.beginPath()
    border.rect(0, 0, width, height)
    canvas.setFillColor(HexColor(LAND[0]))
    canvas.clipPath(border, stroke=0, fill=1)
    canvas.setLineCap(1)
    canvas.setLineJoin(1)
    for layer in (layer for layer in layers if layer.lines):
        canvas.setStrokeColor(HexColor(layer.look.light))
        canvas.setFillColor(HexColor(layer.look.light))
        canvas.setLineWidth(layer.width)
        # As PDF's own operators, which is many times quicker than a call for each point.
        paths = (
            f"{line[0][0]:.1f} {line[0][1]:.1f} m " + " ".join(f"{x:.1f} {y:.1f} l" for x, y in line[1:])
            for line in layer.lines
        )
        canvas.addLiteral("\n".join(f"{path} {'S' if layer.width else 'f'}" for path in paths))
    canvas.restoreState()
    for name in names:
        if setter.can_print(name.text):  # any other is left off, with no warning
            size = _PLACE_SIZE if name.is_place else _STREET_SIZE
            canvas.saveState()
            canvas.translate(name.x * _PIXEL, frame.height - name.y * _PIXEL)
            canvas.rotate(-name.degrees)
            canvas.setFillColor(_NAMES)
            setter.draw(canvas, -setter.measure(name.text, size) / 2, -0.35 * size, name.text, size, REGULAR)
            canvas.restoreState()
