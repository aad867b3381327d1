# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the path of the librtlsdr that a dongle would use, if there is one. It opens no radio."""

import contextlib
import ctypes
import ctypes.util
import importlib
from pathlib import Path


def loaded(name: str) -> str | None:
    lines = Path("/proc/self/maps").read_text().splitlines()
    paths = (line.split(maxsplit=5)[-1] for line in lines)
    return next((path for path in paths if Path(path).name.startswith(f"{name}.so")), None)


def load_soapy_driver() -> None:
    """Several copies of librtlsdr may be installed, and the driver is linked to one of them."""
    importlib.import_module("gnuradio.soapy")
    list_modules, count = ctypes.CDLL(loaded("libSoapySDR")).SoapySDR_listModules, ctypes.c_size_t()
    list_modules.restype = ctypes.POINTER(ctypes.c_char_p)
    for module in list_modules(ctypes.byref(count))[: count.value]:
        if b"rtlsdrSupport" in module:
            ctypes.CDLL(module.decode())
            return


if __name__ == "__main__":
    with contextlib.suppress(ImportError, OSError, AttributeError):
        load_soapy_driver()
    if not loaded("librtlsdr") and (name := ctypes.util.find_library("rtlsdr")):
        ctypes.CDLL(name)
    print(loaded("librtlsdr") or "")
