# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar design`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console

from ...codes.crc import Crc, as_crc, describe_crc
from ...codes.polar_code import PolarCode
from ...design.summary import facts_table, leaves_table, title_of
from ...design.tree_picture import check_image_path, placed_nodes, save_tree_image, tree_text
from ..option_groups import CodeOptions, with_group

if TYPE_CHECKING:
    from ...design.threshold import Threshold

DEFAULT_FER = 1e-3


def _in_python(trial: "Threshold") -> str:
    code, name = trial.code, trial.code.origin.construction
    crc = code.crc and (code.crc.name or code.crc.width)
    more = "" if name == "ga" else f", construction={name!r}"
    return f"Decoder(PolarCode({code.n}, {code.k}, {crc!r}{more}), {trial.list_size})"


def _recommend(options: CodeOptions, fer: float, ebn0: float | None, console: Console) -> PolarCode:
    from ...design.recommend import Adviser, safe_crc, usual_crcs

    if options.k is None:
        raise ValueError("a recommendation needs the payload size: --k BITS")
    options.refuse(
        "does not go with a recommendation, which takes --k, and --n or --crc if you have chosen",
        *(name for name in options.given() if name not in ("n", "k", "crc")),
    )
    if ebn0 is not None and not -20 <= ebn0 <= 50:
        raise ValueError(f"--ebn0 is {ebn0}; it must be from -20 to 50 dB")

    def needs(trial: "Threshold") -> str:
        return f"{trial.ebn0_db:.2f} dB" + " (extrapolated)" * trial.is_extrapolated

    def report(trial: "Threshold") -> None:
        code = trial.code
        row = f"{code.n:>6}  {code.rate:5.3f}  {describe_crc(code.crc):<7}  {trial.list_size:>4}"
        console.print(f"{row}  {code.origin.construction:<12}  {needs(trial)}")

    adviser = Adviser(options.k, fer, report)
    crcs: Sequence[Crc | None] = usual_crcs(fer) if options.crc is None else [as_crc(options.crc)]
    if (safe := safe_crc(options.k, crcs[0])) != crcs[0]:
        console.print(
            f"At k = {options.k}, {describe_crc(crcs[0])} passes inverted frames with the wrong "
            f"payload, so {describe_crc(safe)} takes its place."
        )
    console.print(f"Simulating {options.k} payload bits, BPSK over AWGN, frame error rate {fer:g}")
    console.print("     n   rate  CRC      list  construction  Eb/N0 needed", style="bold")
    best = adviser.recommend(crcs, options.n, ebn0)
    code = best.code
    bare = adviser.best_dynamic(code.n, None, best.list_size) if options.crc is None else None
    console.print(
        f"\nRecommended: n = {code.n}, {describe_crc(code.crc)}, list size {best.list_size}; "
        f"needs about {needs(best)}",
        style="bold",
    )
    console.print(f"{_in_python(best)}\n")
    if bare and bare.ebn0_db < best.ebn0_db:
        console.print(f"If you need no CRC, this needs only about {needs(bare)}:")
        console.print(f"{_in_python(bare)}\n")
    return code


@with_group("options", CodeOptions)
def command(
    options: CodeOptions,
    fer: Annotated[
        float | None, typer.Option(help="Recommend a code for this frame error rate (or 1e-3).")
    ] = None,
    ebn0: Annotated[
        float | None, typer.Option(help="Recommend the shortest code that works at this Eb/N0.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Save the code to this file, as JSON.")] = None,
    picture: Annotated[
        Path | None, typer.Option(help="Draw the decoder's tree in a .png, .svg or .pdf file.")
    ] = None,
) -> None:
    """Show a code and save it, or have one recommended.

    With --n and --k, or --code, it shows that code. With --k alone, or with --fer or --ebn0, it
    recommends n, the CRC, the construction and the list size from a quick simulation.
    """
    console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)
    if picture is not None:
        check_image_path(picture)
    for path in filter(None, (out, picture)):
        if not path.parent.is_dir():
            raise ValueError(f"cannot write {path}: there is no folder {path.parent}")
    is_open = options.n is None and options.code_file is None and options.nr_link is None
    if fer is not None or ebn0 is not None or (is_open and options.k is not None):
        code = _recommend(options, DEFAULT_FER if fer is None else fer, ebn0, console)
    elif (given := options.code()) is not None:
        code = given
    else:
        raise ValueError("give a code (--n and --k, or --code FILE), or --k alone to be advised")

    nodes = placed_nodes(code)
    for part in (facts_table(code), "", tree_text(nodes, console.width), "", leaves_table(nodes)):
        console.print(part)
    if out is not None:
        code.save(out)
        console.print(f"Saved the code to {out}")
    if picture is not None:
        save_tree_image(nodes, f"Decoder tree of {title_of(code)}", picture)
        console.print(f"Drew the tree in {picture}")
