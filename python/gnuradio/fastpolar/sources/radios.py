# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens and tunes radios. UHD and SoapySDR are loaded only when one is asked for."""

import contextlib
import os
from functools import partial
from pathlib import Path
from typing import Any

from .gain_control import GainRange
from .tuning import Tuning
from .watchdog import RadioError

VIRTUAL_DRIVER = Path(__file__).parents[1] / "soapy" / "libvirtual_radio.so"
HACKRF_GAINS = {"LNA", "AMP", "VGA"}
"""They give it away; GNU Radio's Python cannot ask for a driver's name."""
HACKRF_LEAST_RATE = 8e6
"""Below this its converter is not specified, and its filters let aliases through."""
USRP_LO_OFFSET = 0.6
"""Of the sample rate, so that the USRP's own filters remove its DC."""
TUNING_TOLERANCE = 1e3
"""In Hz."""


def virtual_radio(
    *,
    attenuation: float = 60,
    frequency_offset: float = 300,
    clock_ppm: float = 20,
    glitch_every: int = 0,
    **more: float | str,
) -> str:
    """The device arguments, for UHD or SoapySDR, of a simulated radio cabled to itself.

    Call it before the process opens its first radio: SoapySDR looks for drivers once.

    Args:
        attenuation: Of the cable, in dB. At 60, with the lowest gains, Es/N0 is about 20 dB.
        frequency_offset: Between the transmitter and the receiver, in Hz.
        clock_ppm: By which the transmitter's sample clock is fast.
        glitch_every: Every so many bursts, the radio underflows and overflows. 0 is never.
        **more: The other arguments that the manual lists, such as `crystal_ppm` and `fault`.
    """
    if not VIRTUAL_DRIVER.is_file():
        raise OSError("this build has no virtual radio; install libsoapysdr-dev and build again")
    folders = os.environ.get("SOAPY_SDR_PLUGIN_PATH", "").split(os.pathsep)
    folders = [*filter(None, folders), str(VIRTUAL_DRIVER.parent)]
    os.environ["SOAPY_SDR_PLUGIN_PATH"] = os.pathsep.join(dict.fromkeys(folders))
    return (
        f"type=soapy,driver=fastpolar,attenuation={float(attenuation)},"
        f"frequency_offset={float(frequency_offset)},clock_ppm={float(clock_ppm)},"
        f"glitch_every={int(glitch_every)}"
    ) + "".join(f",{name}={value}" for name, value in more.items())


def checked_gain(gain: float, lowest: float, highest: float) -> float:
    if not lowest <= gain <= highest:
        raise ValueError(f"a gain is {gain:g} dB; this radio's run from {lowest:g} to {highest:g}")
    return gain


def _checked_antenna(antenna: str, choices: list[str]) -> str:
    if antenna not in choices:
        raise ValueError(f"the antenna is {antenna!r}; this radio has {', '.join(choices)}")
    return antenna


def _require_within(what: str, value: float, ranges: list[tuple[float, float]]) -> None:
    """Most drivers take any frequency, and report that they have tuned to it."""
    if ranges and not any(low <= value <= high for low, high in ranges):
        nearest = min((end for ends in ranges for end in ends), key=lambda end: abs(end - value))
        spans = (f"{low:.9g} to {high:.9g}" if low < high else f"{low:.9g}" for low, high in ranges)
        raise ValueError(
            f"the {what} is {value:.9g} Hz; the nearest that this radio reaches is {nearest:.9g}, "
            f"and it has {', '.join(spans)}"
        )


def _is_tuned(tuning: Tuning, tuned: float) -> bool:
    return abs(tuned - tuning.setting) <= TUNING_TOLERANCE


def _require_tuned(tuning: Tuning, tuned: float) -> None:
    """A USRP's range may have gaps, and a Pluto's driver claims more than its chip accepts."""
    if not _is_tuned(tuning, tuned):
        raise ValueError(
            f"the frequency is {tuning.frequency:.9g} Hz; this radio did not tune there, and is at "
            f"{tuned:.9g}"
        )


def opening_seconds(args: str) -> float:
    """How long a radio may take to open. A USRP may have to load its FPGA first."""
    is_other_radio = "driver=" in args and "driver=uhd" not in args
    return 20 if is_other_radio else 120


def _is_virtual(args: str) -> bool:
    return "driver=fastpolar" in args.replace(" ", "").split(",")


def _device_arguments(args: str) -> str:
    if _is_virtual(args):
        virtual_radio()
    return args


def _failure(library: str, args: str, error: Exception) -> RadioError:
    cause = " ".join(str(error).split())
    absent = f"{library} found no radio" + (f" for {args!r}" if args else "")
    # SoapySDR says this of a driver that it lacks. One that it has reports for itself.
    if "make() no match" in cause:
        return RadioError(f"{absent}: its driver is not installed (soapysdr-module-* on Debian)")
    if "No devices found" not in cause and "no enumeration results" not in cause:
        return RadioError(f"{library} could not open the radio: {cause}")
    if library == "UHD" and "type=soapy" in args:
        return RadioError(f"{absent}; if it is plugged in, it needs the package uhd-soapysdr")
    return RadioError(absent)


def uhd_ends(span: Any) -> tuple[float, float]:
    return span.start(), span.stop()


def _shifts_digitally(usrp: Any, args: str) -> bool:
    """UHD also reaches SoapySDR's radios, numbers their boards, and only pretends to shift them."""
    return str(usrp.get_subdev_spec(0))[:1].isalpha() or _is_virtual(args)


def _open_usrp(direction: str, args: str, tuning: Tuning, gain_share: float, *more: str) -> Any:
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
    from gnuradio import uhd

    stream = uhd.stream_args(cpu_format="fc32", channels=[0])
    try:
        usrp = getattr(uhd, f"usrp_{direction}")(_device_arguments(args), stream, *more)
        _require_within("frequency", tuning.frequency, [uhd_ends(usrp.get_freq_range(0))])
        if tuning.antenna is not None:
            usrp.set_antenna(_checked_antenna(tuning.antenna, usrp.get_antennas(0)), 0)
        usrp.set_samp_rate(tuning.sample_rate)
        # A B200 changes its clock to suit the rate, so its range is known only now.
        if not tuning.accepts(usrp.get_samp_rate()):
            _require_within("sample rate", tuning.sample_rate, [uhd_ends(usrp.get_samp_rates())])
        # The range of gains may depend on the band.
        usrp.set_center_freq(tuning.setting, 0)
        _require_tuned(tuning, usrp.get_center_freq(0))
        if tuning.band and _shifts_digitally(usrp, args):
            lo_offset = USRP_LO_OFFSET * usrp.get_samp_rate()
            usrp.set_center_freq(uhd.tune_request(tuning.setting, lo_offset), 0)
            if not _is_tuned(tuning, usrp.get_center_freq(0)):
                usrp.set_center_freq(tuning.setting, 0)
        if direction == "source":
            with contextlib.suppress(RuntimeError):  # Of a USRP that has no AGC.
                usrp.set_rx_agc(False, 0)
        lowest, highest = uhd_ends(usrp.get_gain_range(0))
        gain = lowest + gain_share * (highest - lowest) if tuning.gain is None else tuning.gain
        usrp.set_gain(checked_gain(gain, lowest, highest), 0)
    except RuntimeError as error:
        raise _failure("UHD", args, error) from error
    return usrp


def usrp_sink(args: str, tuning: Tuning, length_tag: str = "") -> Any:
    """For `packet_tx`'s bursts. It is at the lowest gain, unless `tuning` has one.

    With the `length_tag` "packet_len", one burst's `tx_time` stays in force for all later ones.
    Without it, UHD may report one underflow, after the first burst.
    """
    return _open_usrp("sink", args, tuning, 0, length_tag)


def usrp_source(args: str, tuning: Tuning, gain_share: float = 0.5) -> Any:
    """`gain_share` of the way up its range of gains, unless `tuning` has one."""
    return _open_usrp("source", args, tuning, gain_share)


def usrp_gains(usrp: Any) -> GainRange:
    """The gains among which a station may choose. It starts in the middle of them."""
    lowest, highest = uhd_ends(usrp.get_gain_range(0))
    return GainRange(lowest, (lowest + highest) / 2, highest, lambda gain: usrp.set_gain(gain, 0))


def _soapy_ends(span: Any) -> tuple[float, float]:
    return span.minimum(), span.maximum()


def _is_hackrf(radio: Any) -> bool:
    return set(radio.list_gains(0)) == HACKRF_GAINS


def _set_gain_sparing_the_amplifier(radio: Any, gain: float | None) -> None:
    """A HackRF's driver would switch on its fragile amplifier from the middle of the range up."""
    stages = {name: radio.get_gain_range(0, name) for name in radio.list_gains(0)}
    amplifier = stages.pop("AMP").maximum()
    room = sum(stage.maximum() for stage in stages.values())
    rest = room / 2 if gain is None else gain
    needs_amplifier = rest > room
    radio.set_gain(0, "AMP", amplifier * needs_amplifier)
    rest -= amplifier * needs_amplifier
    for name, stage in stages.items():
        step = stage.step() or 1
        share = max(rest * stage.maximum() / room // step, 0) * step
        while rest - share > room - stage.maximum() and share + step <= stage.maximum():
            share += step
        radio.set_gain(0, name, share)
        rest, room = rest - share, room - stage.maximum()


def _set_gain_tuner_first(radio: Any, gain: float | None) -> None:
    """An RTL-SDR with an E4000 would fill six IF stages first, and leave its tuner deaf."""
    lowest, highest = _soapy_ends(radio.get_gain_range(0, "TUNER"))
    gain = (lowest + highest) / 2 if gain is None else gain
    if gain > highest:
        radio.set_gain(0, gain - highest)
    radio.set_gain(0, "TUNER", min(gain, highest))


def _spread_soapy_gain(radio: Any, gain: float | None) -> None:
    """Shares a gain among the radio's stages. None is the middle of its range."""
    if _is_hackrf(radio):
        _set_gain_sparing_the_amplifier(radio, gain)
    elif {"IF1", "TUNER"} <= set(radio.list_gains(0)):
        _set_gain_tuner_first(radio, gain)
    else:
        radio.set_gain(0, sum(_soapy_ends(radio.get_gain_range(0))) / 2 if gain is None else gain)


def _set_soapy_gain(radio: Any, gain: float | None) -> None:
    if gain is not None:
        checked_gain(gain, *_soapy_ends(radio.get_gain_range(0)))
    # A Pluto starts with automatic gain, under which it ignores ours.
    if radio.has_gain_mode(0):
        radio.set_gain_mode(0, False)
    _spread_soapy_gain(radio, gain)


def soapy_gains(radio: Any) -> GainRange | None:
    """The gains among which a station may choose, or None if it must leave the gain alone."""
    stages, set_gain = radio.list_gains(0), partial(_spread_soapy_gain, radio)
    if "IFGR" in stages:
        # An SDRplay's stages are reductions, so a higher setting makes it less sensitive.
        return None
    if "TUNER" in stages:
        # An RTL-SDR's noise figure is least at its tuner's highest gain.
        lowest, highest = _soapy_ends(radio.get_gain_range(0, "TUNER"))
        return GainRange(lowest, highest, highest, set_gain)
    lowest, highest = _soapy_ends(radio.get_gain_range(0))
    if _is_hackrf(radio):
        highest -= radio.get_gain_range(0, "AMP").maximum()
    return GainRange(lowest, (lowest + highest) / 2, highest, set_gain)


def _soapy_rate(radio: Any, wanted: float, most_oversampling: int) -> float:
    ranges = [_soapy_ends(span) for span in radio.get_sample_rate_range(0)]
    least = HACKRF_LEAST_RATE if _is_hackrf(radio) else 0
    multiples = [wanted * factor for factor in range(1, most_oversampling + 1 if least else 2)]
    rates = [rate for rate in multiples if any(low <= rate <= high for low, high in ranges)]
    if not rates and most_oversampling > 1:
        ends = (end for span in ranges for end in span)
        rates = sorted(end for end in ends if wanted / 2 < end <= wanted * most_oversampling)
        least = max(least, wanted)
    if not rates:
        _require_within("sample rate", wanted, ranges)
    return next((rate for rate in rates if rate >= least), max(rates, default=wanted))


def _tune_beside(radio: Any, tuning: Tuning, ranges: list[tuple[float, float]]) -> None:
    offset = tuning.shift(radio.get_sample_rate(0))
    for beside in tuning.setting + offset, tuning.setting - offset:
        if offset and any(low <= beside <= high for low, high in ranges):
            radio.set_frequency(0, beside)
            return


def soapy_source(args: str, tuning: Tuning, most_oversampling: int = 1) -> Any:
    """In the middle of its range of gains, unless `tuning` has one.

    If `most_oversampling` is above 1, a radio that lacks the sample rate, or would alias at it,
    gets another of up to so many times that rate. A `band` in `tuning` tunes it off centre.
    """
    from gnuradio import soapy

    try:
        radio = soapy.source(_device_arguments(args), "fc32", 1, "", "", [""], [""])
        frequencies = [_soapy_ends(span) for span in radio.get_frequency_range(0)]
        _require_within("frequency", tuning.frequency, frequencies)
        if tuning.antenna is not None:
            radio.set_antenna(0, _checked_antenna(tuning.antenna, radio.list_antennas(0)))
        radio.set_sample_rate(0, _soapy_rate(radio, tuning.sample_rate, most_oversampling))
        radio.set_frequency(0, tuning.setting)
        _require_tuned(tuning, radio.get_frequency(0))
        _tune_beside(radio, tuning, frequencies)
        _set_soapy_gain(radio, tuning.gain)
    except RuntimeError as error:
        raise _failure("SoapySDR", args, error) from error
    return radio
