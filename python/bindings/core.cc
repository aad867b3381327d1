// SPDX-License-Identifier: GPL-3.0-or-later
// fastpolar._core. Arguments are checked and converted in Python; sizes are checked again here,
// because a wrong one would write past an array.
#include <fastpolar/decoder.h>
#include <fastpolar/encoder.h>
#include <fastpolar/isa.h>
#include <fastpolar/modulation.h>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <chrono>

namespace py = pybind11;
using namespace pybind11::literals;

namespace fastpolar {
namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style>;
using Shape = std::vector<py::ssize_t>;

/// The shape of a batch whose last axis has `size` entries, without that axis.
Shape batch_shape(const py::array& array, py::ssize_t size) {
    if (array.ndim() == 0 || array.shape(array.ndim() - 1) != size) {
        throw py::value_error("the last axis must have " + std::to_string(size) + " entries");
    }
    return {array.shape(), array.shape() + array.ndim() - 1};
}

Shape with_axis(Shape shape, py::ssize_t size) {
    shape.push_back(size);
    return shape;
}

Payload format_of(bool packed) { return packed ? Payload::packed : Payload::bits; }

py::tuple encode(const Encoder& encoder, const Array<std::uint8_t>& payloads, bool packed) {
    const int size = payload_bytes(encoder.code(), format_of(packed));
    Array<std::uint8_t> words(with_axis(batch_shape(payloads, size), encoder.code().n()));
    const std::size_t frames = payloads.size() / size;
    std::uint8_t* out = words.mutable_data();
    bool were_bits = false;
    {
        const py::gil_scoped_release released;
        were_bits = encoder.encode(payloads.data(), frames, out, format_of(packed));
    }
    return py::make_tuple(words, were_bits);
}

/// Appends a new array to the results, and returns its data.
template <class T>
T* add_array(py::list& results, const Shape& shape) {
    Array<T> array(shape);
    results.append(array);
    return array.mutable_data();
}

template <class T>
py::tuple decode(const Decoder& decoder, const Array<T>& soft, bool packed, bool is_soft) {
    const Code& code = decoder.code();
    const Shape shape = batch_shape(soft, code.n());
    py::list results;
    DecoderOutput output;
    output.format = format_of(packed);
    output.payloads =
        add_array<std::uint8_t>(results, with_axis(shape, payload_bytes(code, output.format)));
    output.crc_ok = reinterpret_cast<std::uint8_t*>(add_array<bool>(results, shape));
    output.list_sizes = add_array<std::uint16_t>(results, shape);
    if (code.spec().mask_bits > 0) {
        output.masks = add_array<std::uint16_t>(results, shape);
    } else if (is_soft) {
        results.append(py::none());
    }
    if (is_soft) {
        output.probabilities = add_array<double>(results, shape);
        output.llrs = add_array<float>(results, with_axis(shape, code.n()));
    }
    const std::size_t frames = soft.size() / code.n();
    {
        const py::gil_scoped_release released;
        decoder.decode(soft.data(), frames, output);
    }
    return {results};
}

/// The seconds that each call on `batch` frames takes. Its input has just been written, as by the
/// block before it in a flowgraph.
template <class T, class Call>
Array<double> time_calls(const Array<T>& input, py::ssize_t size, py::ssize_t batch, Call call) {
    batch_shape(input, size);
    if (batch < 1) {
        throw py::value_error("a batch must have at least one frame");
    }
    Array<double> seconds(input.size() / size / batch);
    std::vector<T> room(size * batch + 64);
    T* fresh = room.data() + -reinterpret_cast<std::uintptr_t>(room.data()) % 64 / sizeof(T);
    for (py::ssize_t i = 0; i < seconds.size(); ++i) {
        std::copy_n(input.data() + i * size * batch, size * batch, fresh);
        const auto start = std::chrono::steady_clock::now();
        call(fresh);
        const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
        seconds.mutable_at(i) = taken.count();
    }
    return seconds;
}

Array<double> time_encoder(const Encoder& encoder, const Array<std::uint8_t>& bits, int batch) {
    std::vector<std::uint8_t> words(std::size_t{1} * encoder.code().n() * std::max(batch, 1));
    return time_calls(bits, encoder.code().k(), batch,
                      [&](const std::uint8_t* in) { encoder.encode(in, batch, words.data()); });
}

template <class T>
Array<double> time_decoder(const Decoder& decoder, const Array<T>& soft, int batch) {
    std::vector<std::uint8_t> bits(std::size_t{1} * decoder.code().k() * std::max(batch, 1));
    std::vector<std::uint8_t> crc_ok(std::max(batch, 1));
    return time_calls(soft, decoder.code().n(), batch, [&](const T* in) {
        decoder.decode(in, batch, {bits.data(), crc_ok.data()});
    });
}

void transform_in_place(Array<std::uint8_t> bits, int length) {
    batch_shape(bits, length);
    polar_transform(bits.mutable_data(), length, bits.size() / std::max(length, 1));
}

void bind_code(py::module_& module) {
    py::class_<CrcSpec>(module, "CrcSpec")
        .def(py::init<int, std::uint32_t, std::uint32_t, std::uint32_t>(), "width"_a, "poly"_a,
             "init"_a, "xor_out"_a);
    py::class_<ParityCheck>(module, "ParityCheck")
        .def(py::init<int, std::vector<int>>(), "position"_a, "sources"_a);
    py::class_<CodeSpec>(module, "CodeSpec", "The fields are those of <fastpolar/code.h>.")
        .def(py::init<>())
        .def_readwrite("length", &CodeSpec::length)
        .def_readwrite("payload_bits", &CodeSpec::payload_bits)
        .def_readwrite("crc", &CodeSpec::crc)
        .def_readwrite("frozen", &CodeSpec::frozen)
        .def_readwrite("systematic", &CodeSpec::systematic)
        .def_readwrite("frozen_values", &CodeSpec::frozen_values)
        .def_readwrite("sent", &CodeSpec::sent)
        .def_readwrite("shortened", &CodeSpec::shortened)
        .def_readwrite("message_order", &CodeSpec::message_order)
        .def_readwrite("checks", &CodeSpec::checks)
        .def_readwrite("segments", &CodeSpec::segments)
        .def_readwrite("padding_bits", &CodeSpec::padding_bits)
        .def_readwrite("convolution", &CodeSpec::convolution)
        .def_readwrite("filler_bits", &CodeSpec::filler_bits)
        .def_readwrite("mask_bits", &CodeSpec::mask_bits)
        .def_readwrite("masks", &CodeSpec::masks);
    py::class_<Code>(module, "Code")
        .def(py::init<CodeSpec>(), "spec"_a)
        .def_static("load", &Code::load, "path"_a, "The reader that C++ programs have.")
        .def_property_readonly("n", &Code::n)
        .def_property_readonly("k", &Code::k)
        .def(
            "plan",
            [](const Code& code, const std::string& nodes) {
                return plan_tree(code, nodes_named(nodes));
            },
            "nodes"_a, "The decoder tree in pre-order, as <fastpolar/plan.h> spells it.");
}

void bind_options(py::module_& module) {
    py::enum_<Precision>(module, "Precision")
        .value("int8", Precision::int8)
        .value("float32", Precision::float32)
        .value("int16", Precision::int16);
    py::enum_<Positive>(module, "Positive")
        .value("zero", Positive::zero)
        .value("one", Positive::one)
        .value("either", Positive::either);
    py::enum_<Nodes>(module, "Nodes")
        .value("exact", Nodes::exact)
        .value("spc4", Nodes::spc4)
        .value("spc4_plus", Nodes::spc4_plus)
        .value("none", Nodes::none);
    py::class_<DecoderOptions>(module, "DecoderOptions",
                               "The fields are those of <fastpolar/decoder.h>.")
        .def(py::init<>())
        .def_readwrite("list_size", &DecoderOptions::list_size)
        .def_readwrite("stages", &DecoderOptions::stages)
        .def_readwrite("precision", &DecoderOptions::precision)
        .def_readwrite("isa", &DecoderOptions::isa)
        .def_readwrite("nodes", &DecoderOptions::nodes)
        .def_readwrite("positive", &DecoderOptions::positive)
        .def_readwrite("threads", &DecoderOptions::threads)
        .def_readwrite("unrolled", &DecoderOptions::unrolled)
        .def_readwrite("unrolled_libraries", &DecoderOptions::unrolled_libraries)
        .def_readwrite("max_risk", &DecoderOptions::max_risk);
    py::class_<UnrollingNeeds>(module, "UnrollingNeeds")
        .def_readonly("plan", &UnrollingNeeds::plan)
        .def_readonly("length", &UnrollingNeeds::length)
        .def_readonly("precision", &UnrollingNeeds::precision)
        .def_readonly("stages", &UnrollingNeeds::stages);
    module.def("unrolling_needs", unrolling_needs, "code"_a, "options"_a);
}

void bind_modulations(py::module_& module) {
    py::enum_<Modulation> names(module, "Modulation");
    for (std::size_t i = 0; i < std::size(modulations); ++i) {
        names.value(modulations[i].name, static_cast<Modulation>(i));
    }
    names.def_property_readonly("bits_per_symbol",
                                [](Modulation each) { return facts_of(each).bits_per_symbol; });
}

void bind_coders(py::module_& module) {
    py::class_<Encoder>(module, "Encoder")
        .def(py::init<Code, const std::string&>(), "code"_a, "isa"_a = "auto")
        .def("encode", encode, "payloads"_a.noconvert(), "packed"_a,
             "Returns the codewords, and whether every unpacked byte was 0 or 1.")
        .def("time", time_encoder, "bits"_a.noconvert(), "batch"_a);
    py::class_<Decoder>(module, "Decoder")
        .def(py::init<const Code&, const DecoderOptions&>(), "code"_a, "options"_a)
        .def("decode", decode<float>, "soft"_a.noconvert(), "packed"_a, "is_soft"_a = false,
             "Returns the first fields of a DecodeResult.")
        .def("decode", decode<double>, "soft"_a.noconvert(), "packed"_a, "is_soft"_a = false)
        .def("decode", decode<std::int8_t>, "soft"_a.noconvert(), "packed"_a, "is_soft"_a = false)
        .def("time", time_decoder<float>, "soft"_a.noconvert(), "batch"_a)
        .def("time", time_decoder<std::int8_t>, "soft"_a.noconvert(), "batch"_a)
        .def_property_readonly("precision", &Decoder::precision)
        .def_property_readonly("isa", &Decoder::isa)
        .def_property_readonly("unrolled", &Decoder::unrolled)
        .def_property_readonly("ladder", &Decoder::ladder)
        .def_property_readonly("workspace_bytes", &Decoder::workspace_bytes);
    module.def("transform_in_place", transform_in_place, "bits"_a.noconvert(), "length"_a);
}

} // namespace
} // namespace fastpolar

PYBIND11_MODULE(_core, module) {
    module.doc() = "The C++ core. Use it through the fastpolar package.";
    module.attr("version") = FASTPOLAR_VERSION;
    module.def("available_isas", fastpolar::available_isas,
               "The instruction sets that this build and this CPU both have, 'generic' first.");
    fastpolar::bind_code(module);
    fastpolar::bind_options(module);
    fastpolar::bind_modulations(module);
    fastpolar::bind_coders(module);
}
