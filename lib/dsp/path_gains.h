#pragma once

#include "random_process.h"
#include <optional>

namespace gr::chanlab::dsp
{

//! The true gain of every path at any sample time.
class path_gains
{
public:
    explicit path_gains(const channel_spec& spec);

    void evaluate(int64_t time, cfloat* gains);

private:
    struct path {
        path_spec spec;
        std::optional<random_process> scatter;
    };
    std::vector<path> d_paths;
    gaussian_reader d_noise;
};

} // namespace gr::chanlab::dsp
