// SPDX-License-Identifier: GPL-3.0-or-later
// Put before every source file, this runs the VBMI back end on any CPU with AVX-512BW.
#pragma once

#ifdef FASTPOLAR_VBMI
#include <immintrin.h>
#include <simde/x86/avx512/permutexvar.h>

#define _mm512_permutexvar_epi8 simde_mm512_permutexvar_epi8
#endif

#define __builtin_cpu_supports(name)                                                               \
    (__builtin_strcmp(name, "avx512vbmi") == 0 || __builtin_cpu_supports(name))
