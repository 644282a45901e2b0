#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>

namespace gr::chanlab {

/*!
 * Runs a block's callbacks apart from its stream, from start() to stop().
 *
 * The callbacks are often Python, and need the interpreter's lock. Python holds that lock while
 * it destroys a running flowgraph, and waits there for each block's stop(). So stop() gives up
 * waiting if the lock stays taken. The thread then finishes later, and keeps its block alive.
 */
class side_thread
{
public:
    //! What one run of the thread shares with its block.
    class run
    {
    public:
        //! The body should do what is left, and return.
        bool must_end() const;

        //! stop() has returned without it, so the flowgraph may be gone.
        bool is_abandoned() const { return d_abandoned; }

        //! Returns sooner if the thread is woken or stopped.
        void pause(std::chrono::milliseconds longest);

    private:
        friend side_thread;
        void wake();
        bool wait_for_end(std::chrono::milliseconds longest);

        std::mutex d_mutex;
        std::condition_variable d_changed;
        bool d_woken = false, d_ended = false;
        std::atomic<bool> d_stopping = false, d_abandoned = false;
    };

    //! `owner` stays alive until `body` has returned. The body must not throw.
    void start(std::shared_ptr<void> owner, std::function<void(run&)> body);
    void wake();
    void stop();

    //! `take_and_release` passes through the interpreter's lock. Without one, stop() just waits.
    static void set_lock_probe(void (*take_and_release)());

    //! Lets every thread finish, and starts no more. Call it before the interpreter ends.
    static void end_all();

private:
    static std::shared_ptr<run> launch(std::shared_ptr<void> owner, std::function<void(run&)> body);

    std::shared_ptr<run> d_run;
};

} // namespace gr::chanlab
