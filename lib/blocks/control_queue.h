#pragma once

#include <algorithm>
#include <deque>
#include <mutex>
#include <optional>
#include <pmt/pmt.h>
#include <string>

namespace gr::chanlab {

/*!
 * Control messages that wait for their handler, in order. In a burst, a message gives way only
 * to later ones that set the very same keys, so the last value of each key takes effect.
 */
class control_queue
{
public:
    //! Returns false if it had to drop the last message of some kind.
    bool push(const pmt::pmt_t& message)
    {
        const std::string kind = keys_of(message);
        const auto is_same_kind = [&](const entry& other) { return other.kind == kind; };
        const std::lock_guard<std::mutex> guard(d_mutex);
        if (std::count_if(d_entries.begin(), d_entries.end(), is_same_kind) == most_of_a_kind)
            d_entries.erase(std::find_if(d_entries.begin(), d_entries.end(), is_same_kind));
        d_entries.push_back({kind, message});
        if (d_entries.size() <= most_in_all)
            return true;
        d_entries.pop_front();
        return false;
    }

    std::optional<pmt::pmt_t> pop()
    {
        const std::lock_guard<std::mutex> guard(d_mutex);
        if (d_entries.empty())
            return std::nullopt;
        const pmt::pmt_t message = d_entries.front().message;
        d_entries.pop_front();
        return message;
    }

    size_t size()
    {
        const std::lock_guard<std::mutex> guard(d_mutex);
        return d_entries.size();
    }

private:
    // More than one, since the handler may refuse the last, and then an earlier one holds.
    static constexpr int most_of_a_kind = 16;
    // Every mixture of the known keys fits. Only a flood of unknown ones goes past it.
    static constexpr size_t most_in_all = 4096;

    struct entry {
        std::string kind;
        pmt::pmt_t message;
    };

    //! Messages for different links of a network are of different kinds.
    static std::string key_of(const pmt::pmt_t& pair)
    {
        const std::string key = pmt::symbol_to_string(pmt::car(pair));
        const bool names_nodes = key == "from" || key == "to" || key == "between";
        return names_nodes ? key + '=' + pmt::write_string(pmt::cdr(pair)) : key;
    }

    //! Of a (key . value) pair, or of a dictionary, which is a list of such pairs.
    static std::string keys_of(const pmt::pmt_t& message)
    {
        if (pmt::is_pair(message) && pmt::is_symbol(pmt::car(message)))
            return key_of(message);
        std::string keys;
        for (pmt::pmt_t rest = message; pmt::is_pair(rest); rest = pmt::cdr(rest))
            keys += keys_of(pmt::car(rest)) + ' ';
        return keys;
    }

    std::mutex d_mutex;
    std::deque<entry> d_entries;
};

} // namespace gr::chanlab
