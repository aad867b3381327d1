// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/worker_pool.h"

#include <unistd.h>

namespace fastpolar {

WorkerPool::WorkerPool(int helpers) : state_(std::make_unique<State>()), owner_(getpid()) {
    try {
        for (int i = 0; i < helpers; ++i) {
            state_->threads.emplace_back(help, std::ref(*state_));
        }
    } catch (...) {
        close();
        throw;
    }
}

WorkerPool::~WorkerPool() {
    if (getpid() == owner_) {
        close();
    } else {
        // Joining threads that are gone, or destroying what they wait on, would hang.
        static_cast<void>(state_.release());
    }
}

void WorkerPool::close() {
    {
        const std::lock_guard lock(state_->mutex);
        state_->is_closing = true;
    }
    state_->posted.notify_all();
    for (std::thread& thread : state_->threads) {
        thread.join();
    }
}

void WorkerPool::help(State& state) {
    std::unique_lock lock(state.mutex);
    std::uint64_t last_round = 0;
    while (true) {
        state.posted.wait(lock, [&] {
            return state.is_closing || (state.task != nullptr && state.round != last_round);
        });
        if (state.is_closing) {
            return;
        }
        last_round = state.round;
        const std::function<void()>& task = *state.task;
        ++state.working;
        lock.unlock();
        task();
        lock.lock();
        if (--state.working == 0) {
            state.finished.notify_one();
        }
    }
}

void WorkerPool::run(const std::function<void()>& task) {
    State& state = *state_;
    if (getpid() != owner_) {
        task();
        return;
    }
    std::unique_lock lock(state.mutex);
    if (state.is_taken) {
        lock.unlock();
        task();
        return;
    }
    state.is_taken = true;
    state.task = &task;
    ++state.round;
    lock.unlock();
    state.posted.notify_all();
    task();
    lock.lock();
    state.task = nullptr;
    state.finished.wait(lock, [&] { return state.working == 0; });
    state.is_taken = false;
}

} // namespace fastpolar
