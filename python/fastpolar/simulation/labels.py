# SPDX-License-Identifier: GPL-3.0-or-later
"""Names for curves that say only what sets each apart."""

from collections.abc import Iterable

from .point import Point


def _channel_label(point: Point) -> str:
    if point.channel == "bec":
        return "BEC"
    kind, _, blocks = point.channel.partition("-")
    names = {"rayleigh": "Rayleigh", "block": f"{blocks} Rayleigh block{'s' * (blocks != '1')}"}
    modulation = point.modulation.upper().replace("-DIRECT", " direct")
    return f"{modulation} over {names.get(kind, kind.upper())}"


def _parts(point: Point, with_fingerprint: bool) -> list[str]:
    code = f"{point.code} {point.fingerprint[:6]}" if with_fingerprint else point.code
    return [code, *point.decoder.split(", "), _channel_label(point), f"seed {point.seed}"]


def curve_labels(points: Iterable[Point]) -> tuple[str, dict[object, str]]:
    """What all the curves share, and the rest of each name by `Point.curve_key`."""
    curves = {point.curve_key: point for point in points}
    codes = {(point.code, point.fingerprint) for point in curves.values()}
    names = [name for name, _ in codes]
    parts = {key: _parts(point, names.count(point.code) > 1) for key, point in curves.items()}
    first = next(iter(parts.values()))
    shared = [part for part in first if all(part in own for own in parts.values())]
    return ", ".join(shared), {
        key: ", ".join(part for part in own if part not in shared) for key, own in parts.items()
    }
