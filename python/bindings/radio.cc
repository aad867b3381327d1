// SPDX-License-Identifier: GPL-3.0-or-later
// gnuradio.fastpolar._radio. Arguments are checked and converted in Python.
#include <gnuradio/fastpolar/gmsk_packet_rx.h>
#include <gnuradio/fastpolar/gmsk_packet_tx.h>

#include <pybind11/pybind11.h>

namespace py = pybind11;

PYBIND11_MODULE(_radio, module) {
    using fastpolar::Modulation;
    using gr::fastpolar::gmsk_packet_rx;
    using gr::fastpolar::gmsk_packet_tx;
    using gr::fastpolar::packet_rx;
    using gr::fastpolar::packet_tx;

    module.doc() = "The C++ packet blocks. Use them through gnuradio.fastpolar.";
    py::module_::import("gnuradio.gr");
    py::module_::import("fastpolar._core");

    py::class_<packet_tx, gr::block, gr::basic_block, packet_tx::sptr>(module, "packet_tx",
                                                                       py::multiple_inheritance())
        .def(py::init(py::overload_cast<const fastpolar::Code&, Modulation, int, std::size_t, int>(
            &packet_tx::make)))
        .def("packets", &packet_tx::packets, "Bursts that have left in full.")
        // The inherited one takes most of a millisecond to find its base class.
        .def("_post", [](packet_tx& block, const pmt::pmt_t& port,
                         const pmt::pmt_t& message) { block._post(port, message); })
        .def("_burst",
             [](const packet_tx& block, const std::string& payload) {
                 const auto samples = block.burst({payload.begin(), payload.end()});
                 return py::bytearray(reinterpret_cast<const char*>(samples.data()),
                                      samples.size() * sizeof(gr_complex));
             })
        .def(
            "rejected", [](const packet_tx& block) { return block.rejected(); },
            "Messages that were no PDU of bytes, had a bad length, or had a bad tx_time.")
        .def(
            "dropped", [](const packet_tx& block) { return block.dropped(); },
            "PDUs that came faster than their bursts could leave.");

    py::class_<packet_rx, gr::sync_block, gr::block, gr::basic_block, packet_rx::sptr>(
        module, "packet_rx", py::multiple_inheritance())
        .def(py::init(
            py::overload_cast<const fastpolar::Code&, Modulation, double,
                              const fastpolar::DecoderOptions&, double, double>(&packet_rx::make)))
        .def("packets", &packet_rx::packets, "Packets that have come out.")
        .def("failures", &packet_rx::failures,
             "Bursts that were found but gave no packet. Images and noise are left out.");

    py::class_<gmsk_packet_tx, packet_tx, gmsk_packet_tx::sptr>(module, "gmsk_packet_tx",
                                                                py::multiple_inheritance())
        .def(py::init(&gmsk_packet_tx::make));
    py::class_<gmsk_packet_rx, packet_rx, gmsk_packet_rx::sptr>(module, "gmsk_packet_rx",
                                                                py::multiple_inheritance())
        .def(py::init(&gmsk_packet_rx::make));
}
