// SPDX-License-Identifier: GPL-3.0-or-later
// gnuradio.fastpolar._blocks. Arguments are checked and converted in Python.
#include <gnuradio/fastpolar/fec_decoder.h>
#include <gnuradio/fastpolar/fec_encoder.h>
#include <gnuradio/fastpolar/list_crc_decoder.h>
#include <gnuradio/fastpolar/pdu_decoder.h>
#include <gnuradio/fastpolar/pdu_encoder.h>
#include <gnuradio/fastpolar/polar_encoder.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::fastpolar {
namespace {

/// Multiple inheritance makes pybind11 adjust pointers, as a virtual base needs.
template <class Block, class... Bases>
auto bind(py::module_& module, const char* name) {
    return py::class_<Block, Bases..., std::shared_ptr<Block>>(module, name,
                                                               py::multiple_inheritance())
        .def(py::init(&Block::make))
        .def(
            "frames", [](const Block& block) { return block.frames(); }, "Frames so far.");
}

/// Goes through a lambda, since a member of a virtual base cannot be cast to one of the class.
template <class Class, class Base, class Result>
void bind_getter(Class& bound, const char* name, Result (Base::*getter)() const, const char* doc) {
    bound.def(
        name, [getter](const typename Class::type& block) { return (block.*getter)(); }, doc);
}

template <class Class>
Class with_decoder_status(Class bound) {
    bind_getter(bound, "crc_failures", &decoder_status::crc_failures,
                "Frames that failed the CRC so far.");
    bind_getter(bound, "frames_by_list_size", &decoder_status::frames_by_list_size,
                "For each stage's list size, the frames that it answered.");
    bind_getter(bound, "isa", &decoder_status::isa, "The instruction set in use.");
    bind_getter(bound, "unrolled", &decoder_status::unrolled,
                "Whether every stage runs generated code.");
    return bound;
}

template <class Class>
Class with_pdu_port(Class bound) {
    // The inherited one takes most of a millisecond to find its base class.
    bound.def("_post", [](typename Class::type& block, const pmt::pmt_t& port,
                          const pmt::pmt_t& message) { block._post(port, message); });
    bind_getter(bound, "rejected", &pdu_status::rejected,
                "Messages that were no PDU, or had the wrong type or length.");
    bind_getter(bound, "dropped", &pdu_status::dropped,
                "PDUs that came faster than the block could take them.");
    return bound;
}

void bind_blocks(py::module_& module) {
    py::enum_<Payload>(module, "Payload", py::module_local())
        .value("bits", Payload::bits)
        .value("packed", Payload::packed);
    py::enum_<input_type>(module, "InputType")
        .value("float32", input_type::float32)
        .value("int8", input_type::int8);
    module.attr("default_max_queue_bytes") = default_max_queue_bytes;

    bind<polar_encoder, gr::sync_block, gr::block, gr::basic_block>(module, "polar_encoder");
    with_decoder_status(bind<list_crc_decoder, gr::sync_block, gr::block, gr::basic_block>(
        module, "list_crc_decoder"));
    with_pdu_port(bind<pdu_encoder, gr::block, gr::basic_block>(module, "pdu_encoder"));
    with_pdu_port(
        with_decoder_status(bind<pdu_decoder, gr::block, gr::basic_block>(module, "pdu_decoder")));
    bind<fec_encoder, gr::fec::generic_encoder>(module, "fec_encoder");
    with_decoder_status(bind<fec_decoder, gr::fec::generic_decoder>(module, "fec_decoder"));
}

} // namespace
} // namespace gr::fastpolar

PYBIND11_MODULE(_blocks, module) {
    module.doc() = "The C++ blocks. Use them through gnuradio.fastpolar.";
    // These register the base classes and the types of the arguments.
    for (const char* name : {"gnuradio.gr", "gnuradio.fec", "fastpolar._core"}) {
        py::module_::import(name);
    }
    gr::fastpolar::bind_blocks(module);
}
