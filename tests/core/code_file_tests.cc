// SPDX-License-Identifier: GPL-3.0-or-later
// The parts of the code file reader that need no nlohmann-json. tests/codes holds the reader's own.
#include "core/sha256.h"

#include <fastpolar/code.h>

#include <gtest/gtest.h>

namespace fastpolar {
namespace {

template <class... Paths>
constexpr bool can_load = (std::is_invocable_r_v<Code, decltype(Code::load), Paths> && ...);
static_assert(can_load<decltype("code.json"), std::string, std::filesystem::path>);

TEST(Sha256, GivesTheDigestsOfTheStandardsExamples) {
    EXPECT_EQ(sha256(""), "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
    EXPECT_EQ(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    EXPECT_EQ(sha256("abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq"),
              "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
}

// This program is linked as a build without the package is.
TEST(CodeFiles, ABuildWithoutTheJsonPackageNamesIt) {
    try {
        Code::load("/dev/null");
        FAIL() << "it loaded";
    } catch (const std::runtime_error& error) {
        EXPECT_NE(std::string(error.what()).find("nlohmann-json3-dev"), std::string::npos);
    }
}

} // namespace
} // namespace fastpolar
