// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/dispatch.h"
#include "modem/kernels.h"

namespace fastpolar::modem {

FASTPOLAR_DISPATCH(Kernels, modem_kernels)

const Kernels& best_kernels() {
    static const Kernels& chosen = modem_kernels(find_isa("auto").targets.front());
    return chosen;
}

} // namespace fastpolar::modem
