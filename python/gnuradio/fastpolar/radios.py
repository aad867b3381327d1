"""Opens and tunes radios. UHD and SoapySDR are loaded only when one is asked for."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

VIRTUAL_DRIVER = Path(__file__).with_name("soapy") / "libvirtual_radio.so"
TUNING_TOLERANCE = 1e3
"""In Hz."""


def virtual_radio(
    *,
    attenuation: float = 60,
    frequency_offset: float = 300,
    clock_ppm: float = 20,
    glitch_every: int = 0,
) -> str:
    """The device arguments, for UHD or SoapySDR, of a simulated radio cabled to itself.

    Call it before the process opens its first radio: SoapySDR looks for drivers once.

    Args:
        attenuation: Of the cable, in dB. At 60, with the lowest gains, Es/N0 is about 20 dB.
        frequency_offset: Between the transmitter and the receiver, in Hz.
        clock_ppm: By which the transmitter's sample clock is fast.
        glitch_every: Every so many bursts, the radio underflows and overflows. 0 is never.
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
    )


@dataclass(frozen=True)
class Tuning:
    """The settings of one direction of a radio."""

    frequency: float
    sample_rate: float
    gain: float | None = None
    """In dB."""
    antenna: str | None = None

    def __post_init__(self) -> None:
        for name, value in ("frequency", self.frequency), ("sample rate", self.sample_rate):
            if not (math.isfinite(value) and value > 0):
                raise ValueError(f"the {name} is {value:g} Hz; it must be above 0")


def checked_gain(gain: float, lowest: float, highest: float) -> float:
    if not lowest <= gain <= highest:
        raise ValueError(f"a gain is {gain:g} dB; this radio's run from {lowest:g} to {highest:g}")
    return gain


def _checked_antenna(antenna: str, choices: list[str]) -> str:
    if antenna not in choices:
        raise ValueError(f"the antenna is {antenna!r}; this radio has {', '.join(choices)}")
    return antenna


def _require_tuned(tuning: Tuning, tuned: float) -> None:
    """Drivers take the nearest frequency that they can reach, and say nothing."""
    if abs(tuned - tuning.frequency) > TUNING_TOLERANCE:
        raise ValueError(
            f"the frequency is {tuning.frequency:g} Hz; the nearest that this radio reaches is "
            f"{tuned:g}"
        )


def _device_arguments(args: str) -> str:
    if "driver=fastpolar" in args.replace(" ", "").split(","):
        virtual_radio()
    return args


def _failure(library: str, args: str, error: Exception) -> OSError:
    cause = " ".join(str(error).split())
    if "No devices found" not in cause and "no match" not in cause:
        return OSError(f"{library} could not open the radio: {cause}")
    if library == "UHD" and "type=soapy" in args:
        return OSError(f"UHD found no radio for {args!r}; it needs the package uhd-soapysdr")
    return OSError(f"{library} found no radio" + (f" for {args!r}" if args else ""))


def _open_usrp(direction: str, args: str, tuning: Tuning, gain_share: float, *more: str) -> Any:
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
    from gnuradio import uhd

    stream = uhd.stream_args(cpu_format="fc32", channels=[0])
    try:
        usrp = getattr(uhd, f"usrp_{direction}")(_device_arguments(args), stream, *more)
        gains = usrp.get_gain_range(0)
        lowest, highest = gains.start(), gains.stop()
        gain = lowest + gain_share * (highest - lowest) if tuning.gain is None else tuning.gain
        usrp.set_gain(checked_gain(gain, lowest, highest), 0)
        if tuning.antenna is not None:
            usrp.set_antenna(_checked_antenna(tuning.antenna, usrp.get_antennas(0)), 0)
        usrp.set_samp_rate(tuning.sample_rate)
        usrp.set_center_freq(tuning.frequency, 0)
    except RuntimeError as error:
        raise _failure("UHD", args, error) from error
    _require_tuned(tuning, usrp.get_center_freq(0))
    return usrp


def usrp_sink(args: str, tuning: Tuning) -> Any:
    """At the lowest gain, unless `tuning` has one. It sends nothing but `packet_tx`'s bursts."""
    # Without a length tag's name, the block would key the transmitter as soon as it starts.
    return _open_usrp("sink", args, tuning, 0, "packet_len")


def usrp_source(args: str, tuning: Tuning, gain_share: float = 0.5) -> Any:
    """`gain_share` of the way up its range of gains, unless `tuning` has one."""
    return _open_usrp("source", args, tuning, gain_share)


def soapy_source(args: str, tuning: Tuning) -> Any:
    """In the middle of its range of gains, unless `tuning` has one."""
    from gnuradio import soapy

    try:
        radio = soapy.source(_device_arguments(args), "fc32", 1, "", "", [""], [""])
        gains = radio.get_gain_range(0)
        lowest, highest = gains.minimum(), gains.maximum()
        gain = (lowest + highest) / 2 if tuning.gain is None else tuning.gain
        radio.set_gain(0, checked_gain(gain, lowest, highest))
        if tuning.antenna is not None:
            radio.set_antenna(0, _checked_antenna(tuning.antenna, radio.list_antennas(0)))
        radio.set_sample_rate(0, tuning.sample_rate)
        radio.set_frequency(0, tuning.frequency)
    except RuntimeError as error:
        raise _failure("SoapySDR", args, error) from error
    _require_tuned(tuning, radio.get_frequency(0))
    return radio
