#pragma once

#include <atomic>
#include <gnuradio/block.h>
#include <gnuradio/chanlab/response_format.h>

namespace gr::chanlab {

//! The tags that announce a format. The caller gives them their offset.
std::vector<tag_t> format_tags(const response_format& format);

//! Compares the format that a stream announces with the one that a block was given.
class format_check
{
public:
    explicit format_check(const response_format& expected);

    //! Returns false, and logs why, if one of the tags announces another format.
    bool passes(const std::vector<tag_t>& tags, gr::logger& log);

    void restart() { d_failed_field = none; }

    //! What differs and the remedy, or nothing. Any thread may ask.
    std::string mismatch() const;

private:
    static constexpr int none = -1;

    const response_format d_expected;
    const std::vector<tag_t> d_expected_tags;
    std::atomic<int> d_failed_field = none;
    std::atomic<double> d_announced = 0;
};

} // namespace gr::chanlab
