// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <sys/types.h>
#include <thread>
#include <vector>

namespace fastpolar {

/// Threads that help a caller with one task at a time.
class WorkerPool {
public:
    explicit WorkerPool(int helpers);
    ~WorkerPool();
    WorkerPool(const WorkerPool&) = delete;
    WorkerPool& operator=(const WorkerPool&) = delete;

    /// Runs the task here, and on each helper that is free in time. The task must share out its own
    /// work, so that any number of calls completes it, and must not throw.
    void run(const std::function<void()>& task);

private:
    struct State {
        std::mutex mutex;
        std::condition_variable posted;
        std::condition_variable finished;
        const std::function<void()>* task = nullptr;
        std::uint64_t round = 0;
        int working = 0;
        bool is_taken = false;
        bool is_closing = false;
        std::vector<std::thread> threads;
    };

    static void help(State& state);
    void close();

    std::unique_ptr<State> state_;
    pid_t owner_; ///< A forked child has none of the threads.
};

} // namespace fastpolar
