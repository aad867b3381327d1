// SPDX-License-Identifier: GPL-3.0-or-later
// fastpolar._modem. Arguments are checked and converted in Python.
#include "modem/gmsk/receiver.h"
#include "modem/gmsk/transmitter.h"
#include "modem/psk/receiver.h"
#include "modem/psk/transmitter.h"
#include "modem/sending.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace fastpolar::modem {
namespace {

using SampleArray = py::array_t<Sample, py::array::c_style>;

template <class Sender>
SampleArray burst(const Sender& transmitter, const std::string& payload) {
    const Samples samples = whole_burst(transmitter, {payload.begin(), payload.end()});
    return SampleArray(static_cast<py::ssize_t>(samples.size()), samples.data());
}

template <class Listener>
std::vector<Reception> receive(Listener& receiver, const SampleArray& samples) {
    const py::gil_scoped_release released;
    return receiver.receive(samples.data(), samples.size());
}

py::bytes payload_of(const Reception& reception) {
    return std::string(reception.payload.begin(), reception.payload.end());
}

} // namespace
} // namespace fastpolar::modem

PYBIND11_MODULE(_modem, module) {
    using namespace fastpolar;
    using namespace fastpolar::modem;

    module.doc() = "The C++ packet modem. Use it through fastpolar.modem.";
    py::module_::import("fastpolar._core");

    py::class_<Transmitter>(module, "Transmitter")
        .def(py::init<const Code&, Modulation, int, int>())
        .def("burst", burst<Transmitter>);
    py::class_<gmsk::Transmitter>(module, "GmskTransmitter")
        .def(py::init<double, int>())
        .def("burst", burst<gmsk::Transmitter>);
    py::enum_<Outcome>(module, "Outcome")
        .value("no_header", Outcome::no_header)
        .value("other_version", Outcome::other_version)
        .value("other_modulation", Outcome::other_modulation)
        .value("failed", Outcome::failed)
        .value("received", Outcome::received);
    py::class_<Reception>(module, "Reception")
        .def_readonly("outcome", &Reception::outcome)
        .def_property_readonly("payload", payload_of, "Empty if the burst was not decoded.")
        .def_readonly("first_sample", &Reception::first_sample)
        .def_readonly("snr_db", &Reception::snr_db)
        .def_readonly("frequency_offset", &Reception::frequency_offset)
        .def_readonly("list_size", &Reception::list_size)
        .def_readonly("is_mirrored", &Reception::is_mirrored);
    py::class_<Receiver>(module, "Receiver")
        .def(py::init<const Code&, Modulation, double, const DecoderOptions&, double>())
        .def("receive", receive<Receiver>);
    module.def("default_gmsk_reach", gmsk::default_reach);
    py::class_<gmsk::Receiver>(module, "GmskReceiver")
        .def(py::init<double, double, const DecoderOptions&>())
        .def("receive", receive<gmsk::Receiver>)
        .def("finish", &gmsk::Receiver::finish);
}
