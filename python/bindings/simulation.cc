// SPDX-License-Identifier: GPL-3.0-or-later
// fastpolar._simulation. Arguments are checked and converted in Python; sizes are checked again
// here, because a wrong one would write past an array.
#include "kernels/dispatch.h"
#include "simulation/chain.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

namespace py = pybind11;
using namespace pybind11::literals;

namespace fastpolar::simulation {
namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style>;

int target_of(const std::string& isa) { return find_isa(isa).targets.front(); }

py::ssize_t rows_of(const py::array& array, py::ssize_t columns) {
    if (array.ndim() != 2 || array.shape(1) != columns) {
        throw py::value_error("the array must have " + std::to_string(columns) + " columns");
    }
    return array.shape(0);
}

Array<std::int64_t> run(Codec& codec, const ChannelSpec& spec, std::int64_t first,
                        std::int64_t count, std::size_t most_errors, const std::string& isa) {
    std::vector<FrameError> errors;
    {
        const py::gil_scoped_release released;
        Channel channel(spec, codec.n, channel_kernels(target_of(isa)));
        errors = run_frames(codec, channel, spec.seed, first, count, most_errors);
    }
    return Array<std::int64_t>({errors.size(), sizeof(FrameError) / sizeof(std::int64_t)},
                               reinterpret_cast<const std::int64_t*>(errors.data()));
}

Array<float> send(const Array<std::uint8_t>& words, const ChannelSpec& spec, std::int64_t first,
                  const std::string& isa) {
    const py::ssize_t n = words.shape(1);
    const py::ssize_t frames = rows_of(words, n);
    Array<float> llr({frames, n});
    Channel channel(spec, static_cast<int>(n), channel_kernels(target_of(isa)));
    for (py::ssize_t i = 0; i < frames; ++i) {
        channel.send(first + i, words.data(i), llr.mutable_data(i));
    }
    return llr;
}

std::shared_ptr<ldpc::Code> make_ldpc_code(int n, const Array<int>& check_positions,
                                           const Array<int>& check_ends,
                                           const Array<int>& equation_positions,
                                           const Array<int>& equation_ends) {
    const auto copy = [](const Array<int>& array) {
        return std::vector<int>(array.data(), array.data() + array.size());
    };
    return std::make_shared<ldpc::Code>(n, ldpc::Rows{copy(check_positions), copy(check_ends)},
                                        ldpc::Rows{copy(equation_positions), copy(equation_ends)});
}

Array<std::uint8_t> ldpc_encode(const ldpc::Code& code, const Array<std::uint8_t>& payloads) {
    const py::ssize_t frames = rows_of(payloads, (code.k() + 7) / 8);
    Array<std::uint8_t> words({frames, py::ssize_t{code.n()}});
    code.encode(payloads.data(), frames, words.mutable_data());
    return words;
}

std::shared_ptr<ldpc::Decoder> make_ldpc_decoder(const std::shared_ptr<ldpc::Code>& code,
                                                 int iterations, bool layered, float scale,
                                                 float offset, bool early_stop, bool is_float,
                                                 const std::string& isa) {
    const ldpc::Options options = {iterations, layered, scale, offset, early_stop, is_float};
    return std::make_shared<ldpc::Decoder>(code, options, ldpc::min_sum_kernels(target_of(isa)));
}

py::tuple ldpc_decode(ldpc::Decoder& decoder, const Array<float>& llr) {
    const py::ssize_t frames = rows_of(llr, decoder.code().n());
    Array<std::uint8_t> payloads({frames, py::ssize_t{(decoder.code().k() + 7) / 8}});
    Array<bool> checks_ok(frames);
    Array<std::uint16_t> iterations(frames);
    const ldpc::Output output = {payloads.mutable_data(),
                                 reinterpret_cast<std::uint8_t*>(checks_ok.mutable_data()),
                                 iterations.mutable_data()};
    {
        const py::gil_scoped_release released;
        decoder.decode(llr.data(), frames, output);
    }
    return py::make_tuple(payloads, checks_ok, iterations);
}

void bind_ldpc(py::module_& module) {
    py::class_<ldpc::Code, std::shared_ptr<ldpc::Code>>(module, "LdpcCode")
        .def(py::init(&make_ldpc_code))
        .def("encode", ldpc_encode, "payloads"_a);
    py::class_<ldpc::Decoder, std::shared_ptr<ldpc::Decoder>>(module, "LdpcDecoder")
        .def(py::init(&make_ldpc_decoder), "code"_a, "iterations"_a, "layered"_a, "scale"_a,
             "offset"_a, "early_stop"_a, "is_float"_a, "isa"_a)
        .def("decode", ldpc_decode, "llr"_a,
             "Returns the packed payloads, whether the checks hold, and the iterations run.")
        .def_property_readonly("batch_frames", &ldpc::Decoder::batch_frames);
}

void bind_chain(py::module_& module) {
    py::enum_<ChannelKind>(module, "ChannelKind")
        .value("awgn", ChannelKind::awgn)
        .value("rayleigh", ChannelKind::rayleigh)
        .value("block", ChannelKind::block)
        .value("bsc", ChannelKind::bsc)
        .value("bec", ChannelKind::bec);
    py::class_<ChannelSpec>(module, "ChannelSpec")
        .def(py::init<ChannelKind, int, double, std::uint64_t, bool, int>(), "kind"_a,
             "bits_per_symbol"_a, "ecn0"_a, "seed"_a, "is_interleaved"_a = true, "blocks"_a = 1);
    py::class_<Codec>(module, "Codec")
        .def_static("polar", polar_codec, "code"_a, "options"_a)
        .def_static("ldpc", ldpc_codec, "decoder"_a.none(false))
        .def_static("uncoded", uncoded_codec, "n"_a)
        .def("run", run, "channel"_a, "first"_a, "count"_a, "most_errors"_a, "isa"_a,
             "Returns a row for each wrong frame: number, bit errors, 1 if undetected.");
    module.def("send", send, "words"_a, "channel"_a, "first"_a, "isa"_a);
    module.def(
        "resolve_isa", [](const std::string& isa) { return find_isa(isa).name; }, "isa"_a);
}

} // namespace
} // namespace fastpolar::simulation

PYBIND11_MODULE(_simulation, module) {
    module.doc() = "The simulator's per-frame loop. Use it through the fastpolar package.";
    py::module_::import("fastpolar._core");
    fastpolar::simulation::bind_ldpc(module);
    fastpolar::simulation::bind_chain(module);
}
