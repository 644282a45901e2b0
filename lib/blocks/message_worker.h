#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <gnuradio/logger.h>
#include <mutex>
#include <pmt/pmt.h>
#include <thread>

namespace gr::chanlab {

//! Handles messages in a thread of its own, so that a slow handler cannot stall a stream.
class message_worker
{
public:
    explicit message_worker(gr::logger_ptr logger) : d_logger(std::move(logger)) {}
    ~message_worker() { stop(); }

    void set_handler(std::function<void(pmt::pmt_t)> handler) { d_handler = std::move(handler); }

    void post(const pmt::pmt_t& message)
    {
        const std::lock_guard<std::mutex> guard(d_mutex);
        if (d_queue.size() == longest_queue)
            d_queue.pop_front();
        d_queue.push_back(message);
        if (!d_thread.joinable())
            d_thread = std::thread([this] { run(); });
        d_changed.notify_one();
    }

    void stop()
    {
        std::unique_lock<std::mutex> guard(d_mutex);
        d_stopping = true;
        d_changed.notify_one();
        guard.unlock();
        if (d_thread.joinable())
            d_thread.join();
        d_stopping = false;
    }

private:
    static constexpr size_t longest_queue = 256;

    void run()
    {
        while (true) {
            std::unique_lock<std::mutex> guard(d_mutex);
            d_changed.wait(guard, [this] { return d_stopping || !d_queue.empty(); });
            if (d_stopping)
                return;
            const pmt::pmt_t message = d_queue.front();
            d_queue.pop_front();
            guard.unlock();
            try {
                if (d_handler)
                    d_handler(message);
            } catch (const std::exception& error) {
                d_logger->warn("message ignored: {}", error.what());
            }
        }
    }

    gr::logger_ptr d_logger;
    std::function<void(pmt::pmt_t)> d_handler;
    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::deque<pmt::pmt_t> d_queue;
    bool d_stopping = false;
    std::thread d_thread;
};

} // namespace gr::chanlab
