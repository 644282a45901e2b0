#pragma once

namespace gr::chanlab {

//! The strongest branch alone; all in phase; or all in phase and weighted by their gains.
enum class combining { selection, equal_gain, maximal_ratio };

} // namespace gr::chanlab
