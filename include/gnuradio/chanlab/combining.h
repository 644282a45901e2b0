#pragma once

namespace gr::chanlab {

enum class combining { selection, equal_gain, maximal_ratio };

} // namespace gr::chanlab
