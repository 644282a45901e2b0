#include "core/kernels.h"
#include <cstdlib>
#include <stdexcept>

namespace gr::chanlab::dsp {

extern const kernel_table baseline_kernels;
#ifdef CHANLAB_X86
extern const kernel_table avx2_kernels;
extern const kernel_table avx512_kernels;
#endif

namespace {

std::vector<const kernel_table*> supported_tables()
{
    std::vector<const kernel_table*> tables;
#ifdef CHANLAB_X86
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        tables.push_back(&avx512_kernels);
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        tables.push_back(&avx2_kernels);
#endif
    tables.push_back(&baseline_kernels);
    return tables;
}

const kernel_table& choose_table()
{
    const auto tables = supported_tables();
    const char* wanted = std::getenv("CHANLAB_SIMD");
    if (!wanted || !*wanted)
        return *tables.front();
    std::string choices;
    for (const auto* table : tables) {
        if (std::string(wanted) == table->name)
            return *table;
        choices += std::string(" ") + table->name;
    }
    throw std::invalid_argument(std::string("CHANLAB_SIMD=") + wanted +
                                " does not run on this CPU; unset it or use one of:" + choices);
}

} // namespace

const kernel_table& kernels()
{
    static const kernel_table& table = choose_table();
    return table;
}

std::vector<std::string> instruction_sets()
{
    std::vector<std::string> names;
    for (const auto* table : supported_tables())
        names.emplace_back(table->name);
    return names;
}

} // namespace gr::chanlab::dsp
