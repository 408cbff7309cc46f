"""The picture of stated probability against the share that was right, as an SVG file that needs nothing else."""

import pandas as pd

from dress_assets.evaluation.lead_figures import LISTED_PAIRS, NEW_LEADS

_LEFT, _TOP, _SIDE = 64, 76, 400
_COLOURS = {NEW_LEADS: "#0b5cad", LISTED_PAIRS: "#b45309"}
_LEGENDS = {
    NEW_LEADS: "New leads: one that the truth file lacks counts as wrong",
    LISTED_PAIRS: "The truth file's side effects and negative controls",
}


def calibration_plot(bands: pd.DataFrame, is_simulated: bool) -> str:
    """From the table that `calibration` gives. A point has its 95% interval, and says how many it stands for."""
    title = "Stated probability against the share that was right" + (" (simulated data)" if is_simulated else "")
    parts = [f'<title>{title}</title><rect width="100%" height="100%" fill="white"/>']
    parts.append(_text(16, 22, title, 'font-weight="bold" font-size="13"'))
    parts += _axes()
    for place, (among, rows) in enumerate(bands.groupby("among", sort=False)):
        parts += _series(rows, str(among), place)
    size = f'width="{_LEFT + _SIDE + 80}" height="{_TOP + _SIDE + 56}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" font-family="sans-serif" font-size="12">'
    return "\n".join([head, *parts, "</svg>\n"])


def _axes() -> list[str]:
    middle, parts = 'text-anchor="middle"', []
    for tick in (0, 0.25, 0.5, 0.75, 1):
        parts += [_line([(tick, 0), (tick, 1)], "#e2e2e2"), _line([(0, tick), (1, tick)], "#e2e2e2")]
        parts.append(_text(_x(tick), _y(0) + 20, f"{tick:g}", middle))
        parts.append(_text(_LEFT - 10, _y(tick) + 4, f"{tick:.0%}", 'text-anchor="end"'))
    return [
        *parts,
        _line([(0, 0), (1, 1)], "#666", 'stroke-dasharray="5 4"'),
        _text(_x(0.5), _y(0) + 42, "stated probability", middle),
        _text(-_y(0.5), 16, "share that was right", f'{middle} transform="rotate(-90)"'),
    ]


def _series(rows: pd.DataFrame, among: str, place: int) -> list[str]:
    colour = _COLOURS[among]
    parts = [
        _text(16, 42 + 16 * place, f"● {_LEGENDS[among]}", f'fill="{colour}"'),
        _line(list(zip(rows["stated"], rows["right"], strict=True)), colour, 'stroke-width="1.5"'),
    ]
    for stated, right, low, high, count in rows[["stated", "right", "low", "high", "of"]].itertuples(index=False):
        parts += [
            _line([(stated, low), (stated, high)], colour, 'opacity="0.6"'),
            f'<circle cx="{_x(stated):.1f}" cy="{_y(right):.1f}" r="4" fill="{colour}"/>',
            _text(_x(stated) + 7, _y(right) + (14, -6)[place], f"{count:,}", f'fill="{colour}" font-size="10"'),
        ]
    return parts


def _x(share: float) -> float:
    return _LEFT + share * _SIDE


def _y(share: float) -> float:
    return _TOP + (1 - share) * _SIDE


def _line(points: list[tuple[float, float]], colour: str, style: str = "") -> str:
    path = " ".join(f"{_x(x):.1f},{_y(y):.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" {style}/>'


def _text(x: float, y: float, words: str, style: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{words}</text>'
