// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The mark of what the shared libraries export.
#pragma once

/// Exports a class or a function. All else is hidden.
#define FASTPOLAR_API __attribute__((visibility("default")))
