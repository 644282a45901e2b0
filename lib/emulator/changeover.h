#pragma once

#include "core/kernels.h"
#include "emulator/fading/curve.h"
#include <algorithm>
#include <atomic>
#include <list>
#include <mutex>
#include <utility>

namespace gr::chanlab::dsp {

//! When a new realization is to begin, and what its sender calls it.
struct change_order {
    static constexpr int64_t soon = -never; //!< once the last change has faded in

    int64_t time = soon;
    int64_t number = 0; //!< with 0, nobody will ask when it began
    bool restarts_time = false;
};

/*!
 * The realizations of a running stream: those that wait for their time, and those that are heard.
 *
 * Each new one fades in over the sum of those before it, so it may begin before they have gone.
 * The stream neither builds nor frees any. It takes the lock only when a change begins or ends,
 * and other threads hold that only to move pointers.
 */
template <class Realization>
class changeover
{
public:
    using pointer = std::shared_ptr<Realization>;

    struct beginning {
        int64_t number; //!< the lower numbers that it replaced began with it
        int64_t time;
        pointer realization;
    };

    changeover(pointer first, int64_t time) : d_reached(time)
    {
        d_running.push_back({std::move(first), {}, 0, -never, -never, true});
    }

    // Any thread may call these five.

    //! The time that the stream will have reached when it next looks for a change.
    int64_t reached() const { return d_reached; }

    /*!
     * Changes must come in the order of their times. The realization starts to listen `lead`
     * samples early. Returns the order's time, or the nearest that the stream has not passed.
     */
    int64_t post(pointer next, change_order order, int lead)
    {
        std::list<stage> fresh{{std::move(next), order, lead}}, unwanted;
        const std::lock_guard<std::mutex> guard(d_mutex);
        change_order& own = fresh.front().order;
        // The stream tells its time before it reads this, so one of us sees the other.
        d_next_look = -never;
        if (own.time != change_order::soon)
            own.time = std::max(own.time, reached());
        if (!d_waiting.empty() && d_waiting.back().order.time == own.time) {
            own.restarts_time |= d_waiting.back().order.restarts_time;
            unwanted.splice(unwanted.end(), d_waiting, std::prev(d_waiting.end()));
        }
        d_waiting.splice(d_waiting.end(), fresh);
        while (!d_used.empty() && d_used.front().is_told)
            unwanted.splice(unwanted.end(), d_used, d_used.begin());
        return own.time;
    }

    //! Takes back all that the stream has not yet taken.
    void withdraw()
    {
        std::list<stage> unwanted;
        const std::lock_guard<std::mutex> guard(d_mutex);
        unwanted.swap(d_waiting);
    }

    //! Those that the stream has taken since the last call, in order.
    std::vector<beginning> take_beginnings()
    {
        std::vector<beginning> found;
        const std::lock_guard<std::mutex> guard(d_mutex);
        for (std::list<stage>* stages : {&d_used, &d_running})
            for (stage& each : *stages)
                if (!std::exchange(each.is_told, true))
                    found.push_back({each.order.number, each.fade_start, each.realization});
        return found;
    }

    beginning last_beginning() const
    {
        const std::lock_guard<std::mutex> guard(d_mutex);
        const stage& last = d_running.back();
        return {last.order.number, last.fade_start, last.realization};
    }

    // The rest is for the stream's thread.

    Realization& newest() const { return *d_running.back().realization; }
    bool is_fading(int64_t now) const { return now < d_running.back().fade_end; }

    /*!
     * Takes the changes that are due, and returns how many of `wanted` samples may pass before the
     * next. `carry_on(next, old, order)` returns how many samples `next` must hear before it
     * begins.
     */
    template <class CarryOn>
    int take_due(int64_t now, int wanted, CarryOn carry_on)
    {
        d_reached = now + wanted;
        if (d_next_look < now + wanted) {
            const std::lock_guard<std::mutex> guard(d_mutex);
            while (d_running.size() > 1 && std::next(d_running.begin())->fade_end <= now)
                d_used.splice(d_used.end(), d_running, d_running.begin());
            while (next_due() <= now)
                take_first(now, carry_on);
            const int64_t next_end = d_running.size() > 1 ? d_running.back().fade_end : never;
            d_next_look = std::min(next_due(), next_end);
            wanted = int(std::min<int64_t>(wanted, d_next_look - now));
            d_reached = now + wanted;
        }
        return wanted;
    }

    void rest_at(int64_t now) { d_reached = now; }

    /*!
     * Makes up to `count` outputs, as far as the next start or end of a fade, and returns how many.
     * `process(realization, outputs, count)` runs one. `spare` has as much room as `out`.
     */
    template <class Process>
    int render(int64_t now, int count, cfloat* const* out, cfloat* const* spare, int ports,
               Process process)
    {
        const auto first = first_heard(now);
        for (auto each = std::next(first); each != d_running.end(); ++each)
            count = int(std::min<int64_t>(
                count, (now < each->fade_start ? each->fade_start : each->fade_end) - now));
        process(*first->realization, out, count);
        for (auto each = std::next(first); each != d_running.end(); ++each) {
            process(*each->realization, spare, count);
            const float step = 1.0f / float(each->fade_end - each->fade_start);
            for (int port = 0; port < ports && now >= each->fade_start; ++port)
                kernels().blend(out[port], spare[port], float(now - each->fade_start) * step, step,
                                out[port], count);
        }
        return count;
    }

    //! Takes back the `count` samples from `now` on, which have been rendered.
    void retract(int64_t now, int count)
    {
        for (auto each = d_running.rbegin(); each != d_running.rend() && count > 0; ++each) {
            each->realization->retract(count);
            count = int(std::clamp<int64_t>(each->fade_end - now, 0, count));
        }
    }

private:
    struct stage {
        pointer realization;
        change_order order;
        int lead;
        int64_t fade_start = never, fade_end = never;
        bool is_told = order.number == 0;
    };

    typename std::list<stage>::iterator first_heard(int64_t now)
    {
        auto each = std::prev(d_running.end());
        while (each != d_running.begin() && now < each->fade_end)
            --each;
        return each;
    }

    static bool is_for_the_start(const change_order& order) { return order.time == 0; }

    //! One whose time has come takes those before it along.
    int64_t next_due() const
    {
        int64_t due = never;
        for (const stage& each : d_waiting) {
            if (is_for_the_start(each.order))
                due = -never;
            else if (each.order.time != change_order::soon)
                due = std::min(due, each.order.time - each.lead);
            else if (&each == &d_waiting.front())
                due = d_running.back().fade_end;
        }
        return due;
    }

    template <class CarryOn>
    void take_first(int64_t now, CarryOn& carry_on)
    {
        stage &old = d_running.back(), &next = d_waiting.front();
        change_order order = next.order;
        order.time = std::max(order.time, now);
        const int missing = carry_on(*next.realization, *old.realization, order);
        // One that has a time keeps it, even if its longest echo then joins later.
        const bool may_wait = next.order.time == change_order::soon;
        next.fade_start = std::max(may_wait ? now + missing : order.time, old.fade_start);
        next.fade_end = next.fade_start + next.realization->spec().fade_samples;
        if (is_for_the_start(next.order) && now <= 0) // there is nothing yet to fade from
            next.fade_start = next.fade_end = now;
        d_running.splice(d_running.end(), d_waiting, d_waiting.begin());
    }

    std::list<stage> d_waiting, d_running, d_used;
    std::atomic<int64_t> d_reached, d_next_look = never;
    mutable std::mutex d_mutex;
};

} // namespace gr::chanlab::dsp
