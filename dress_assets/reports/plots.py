"""The two plots of a whole drug, as standalone SVG. The charts of one code are drawn in the browser."""

from typing import NamedTuple

import numpy as np

from dress_assets.methods.dress.attributes import ATTRIBUTES

_INK, _GREY = "#1c2530", "#66717e"
_POSITIVE, _NEGATIVE = np.array([23, 96, 160]), np.array([184, 84, 10])
_WIDTH, _HEIGHT = 520, 400

_FRAME_CORNER, _FRAME_SIZE = np.array([28, 52]), np.array([484, 320])
_PADDING = 10
_MOST_POINTS_IN_A_LAYER = 1000


class _Look(NamedTuple):
    colour: str
    shape: str


_LOOKS = {
    "noise": _Look("#8a94a0", "M-2.2-2.2h4.4v4.4h-4.4z"),
    "indication": _Look("#1760a0", "M-3.2 0a3.2 3.2 0 106.4 0a3.2 3.2 0 10-6.4 0z"),
    "side_effect": _Look("#b8540a", "M0-4l3.8 6.6h-7.6z"),
}


def metric_heat_map(metric: np.ndarray) -> str:
    """The matrix of the learned distance, as shares of its largest entry."""
    shares = metric / (np.abs(metric).max() or 1)
    left, top, width, height = 106, 78, 44, 35
    parts = []
    for i, name in enumerate(ATTRIBUTES):
        parts += [
            f'<text x="{left - 8}" y="{top + i * height + 22}" text-anchor="end">{name}</text>',
            f'<text transform="translate({left + i * width + 18} {top - 6}) rotate(-50)">{name}</text>',
        ]
    for (row, column), share in np.ndenumerate(shares):
        x, y = left + column * width, top + row * height
        red, green, blue = 246 + abs(share) * ((_POSITIVE if share >= 0 else _NEGATIVE) - 246)
        number = f"{share:z.2f}".replace("-", "−")
        parts += [
            f'<rect x="{x}" y="{y}" width="{width - 1}" height="{height - 1}" '
            f'fill="rgb({red:.0f},{green:.0f},{blue:.0f})"/>',
            f'<text x="{x + width // 2}" y="{y + 21}" text-anchor="middle" '
            f'fill="{"#fff" if abs(share) > 0.7 else _INK}">{number}</text>',
        ]
    return _svg("The learned metric, as a heat map of the nine attributes", parts)


def cluster_plot(positions: np.ndarray, clusters: np.ndarray, labels: np.ndarray) -> str:
    """The codes in the learned space. A shape stands for a cluster, and is filled for a labelled code."""
    (left, top), (width, height) = _FRAME_CORNER, _FRAME_SIZE
    pixels = np.column_stack([_spread(positions[:, 0]), 1 - _spread(positions[:, 1])])
    pixels = (_FRAME_CORNER + _PADDING + pixels * (_FRAME_SIZE - 2 * _PADDING)).round().astype(int)
    parts = [
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="none" stroke="#d5dae0"/>',
        f'<g fill="{_GREY}" text-anchor="middle">'
        f'<text x="{left + width // 2}" y="{top + height + 19}">First axis (long tails drawn in)</text>'
        f'<text transform="translate(18 {top + height // 2}) rotate(-90)">Second axis</text></g>',
        f'<text x="{left}" y="40" fill="{_GREY}">Filled: labelled. Hollow: placed by the clustering.</text>',
    ]
    labelled = labels != ""
    for place, (cluster, look) in enumerate(_LOOKS.items()):
        members, x = clusters == cluster, left + 4 + (len(_LOOKS) - 1 - place) * 160
        parts += [
            _layer(f"{cluster}-free", pixels[members & ~labelled], look, filled=False),
            _layer(f"{cluster}-labelled", pixels[members & labelled], look, filled=True),
            f'<path transform="translate({x} 16) scale(1.4)" d="{look.shape}" fill="{look.colour}"/>',
            f'<text x="{x + 11}" y="20">{cluster.replace("_", " ").capitalize()} ({members.sum():,})</text>',
        ]
    return _svg("The clusters, on the two main axes of the learned space", parts)


def _spread(values: np.ndarray) -> np.ndarray:
    """From 0 to 1: linear near the median and logarithmic far from it, so that outliers squash nothing."""
    centred = values - np.median(values)
    drawn_in = np.arcsinh(centred / (np.quantile(np.abs(centred), 0.75) or np.abs(centred).max() or 1))
    extent = np.ptp(drawn_in)
    return (drawn_in - drawn_in.min()) / extent if extent else np.full(len(values), 0.5)


def _layer(name: str, pixels: np.ndarray, look: _Look, filled: bool) -> str:
    """Points as the markers of an invisible line, which costs eight bytes each."""
    if not len(pixels):
        return ""
    points = [f"{x},{y}" for x, y in _thinned(pixels).tolist()]
    return (
        f'<marker id="{name}" overflow="visible"><path d="{look.shape}" stroke="{look.colour}" '
        f'fill="{look.colour if filled else "none"}" opacity=".75"/></marker>'
        f'<polyline points="{" ".join([points[0], *points])}" fill="none" '
        f'marker-mid="url(#{name})" marker-end="url(#{name})"/>'
    )


def _thinned(pixels: np.ndarray) -> np.ndarray:
    """One point per square of a grid that is as fine as the limit allows. Lone points always stay."""
    square = 2
    while len(pixels) > _MOST_POINTS_IN_A_LAYER:
        pixels = pixels[np.unique(pixels // square @ [_HEIGHT, 1], return_index=True)[1]]
        square += 2
    return pixels


def _svg(title: str, parts: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" '
        f'height="{_HEIGHT}" role="img" font-family="system-ui,Arial,sans-serif" font-size="12" fill="{_INK}">'
        f'<title>{title}</title><rect width="{_WIDTH}" height="{_HEIGHT}" fill="#fff"/>{"".join(parts)}</svg>'
    )
