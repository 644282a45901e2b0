#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <utility>

namespace gr::chanlab::dsp {

/*!
 * Carries a new realization to a running stream, and a used one back out. So the stream neither
 * waits for the thread that sends, nor frees anything.
 */
template <class Realization>
class mailbox
{
public:
    using pointer = std::unique_ptr<Realization>;

    struct delivery {
        bool restarts_time; //!< this update asked for it, or one whose place it took
    };

    void post(pointer next, bool restarts_time = false)
    {
        const std::lock_guard<std::mutex> guard(d_mutex);
        d_waiting = delivery{restarts_time || (d_waiting && d_waiting->restarts_time)};
        d_held.swap(next);
    }

    //! If an update waits, it becomes `current`, and that becomes `previous`.
    std::optional<delivery> deliver(pointer& current, pointer& previous)
    {
        const std::unique_lock<std::mutex> guard(d_mutex, std::try_to_lock);
        if (!guard || !d_waiting)
            return std::nullopt;
        previous.swap(d_held);
        previous.swap(current);
        return std::exchange(d_waiting, std::nullopt);
    }

private:
    pointer d_held;
    std::optional<delivery> d_waiting;
    std::mutex d_mutex;
};

} // namespace gr::chanlab::dsp
