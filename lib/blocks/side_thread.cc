#include "blocks/side_thread.h"
#include <pthread.h>
#include <thread>

namespace gr::chanlab {

namespace {

using namespace std::chrono_literals;

// Python passes its lock on every 5 ms, but not during a call into C. This is far longer than
// any such call of ours, and it is what dropping a running flowgraph costs.
constexpr auto longest_lock_wait = 2000ms;
constexpr auto probe_interval = 50ms;

std::atomic<void (*)()> lock_probe = nullptr;
std::atomic<int> threads_running = 0;
std::atomic<bool> program_is_ending = false;

} // namespace

bool side_thread::run::must_end() const { return d_stopping || program_is_ending; }

void side_thread::run::pause(std::chrono::milliseconds longest)
{
    std::unique_lock<std::mutex> guard(d_mutex);
    d_changed.wait_for(guard, longest, [this] { return d_woken || must_end(); });
    d_woken = false;
}

void side_thread::run::wake()
{
    const std::lock_guard<std::mutex> guard(d_mutex);
    d_woken = true;
    d_changed.notify_all();
}

bool side_thread::run::wait_for_end(std::chrono::milliseconds longest)
{
    std::unique_lock<std::mutex> guard(d_mutex);
    return d_changed.wait_for(guard, longest, [this] { return d_ended; });
}

std::shared_ptr<side_thread::run> side_thread::launch(std::shared_ptr<void> owner,
                                                      std::function<void(run&)> body)
{
    auto self = std::make_shared<run>();
    ++threads_running; // before the check, so that end_all() cannot miss it
    if (program_is_ending) {
        self->d_ended = true;
        --threads_running;
        return self;
    }
    std::thread([self, owner = std::move(owner), body = std::move(body)]() mutable {
        body(*self);
        owner.reset();
        {
            const std::lock_guard<std::mutex> guard(self->d_mutex);
            self->d_ended = true;
            self->d_changed.notify_all();
        }
        --threads_running;
    }).detach();
    return self;
}

void side_thread::start(std::shared_ptr<void> owner, std::function<void(run&)> body)
{
    d_run = launch(std::move(owner), [earlier = d_run, body = std::move(body)](run& self) {
        while (earlier && !earlier->wait_for_end(probe_interval)) // it was abandoned
            continue;
        body(self);
    });
}

void side_thread::wake()
{
    if (d_run)
        d_run->wake();
}

void side_thread::stop()
{
    if (!d_run)
        return;
    d_run->d_stopping = true;
    d_run->wake();
    while (!d_run->wait_for_end(probe_interval)) {
        const auto probe = lock_probe.load();
        if (probe &&
            !launch(nullptr, [probe](run&) { probe(); })->wait_for_end(longest_lock_wait)) {
            d_run->d_abandoned = true;
            return;
        }
    }
}

void side_thread::set_lock_probe(void (*take_and_release)())
{
    lock_probe = take_and_release;
    pthread_atfork(nullptr, nullptr, [] { threads_running = 0; }); // a child inherits none
}

void side_thread::end_all()
{
    program_is_ending = true;
    while (threads_running > 0)
        std::this_thread::sleep_for(1ms);
}

} // namespace gr::chanlab
