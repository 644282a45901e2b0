// Reads a relay's errors in seconds, and prints the range that its delay loop makes of them.

#include "radio/delay_loop.h"
#include <iostream>

int main()
{
    gr::chanlab::dsp::delay_loop loop(0.08);
    double time = 0;
    for (double error; std::cin >> error; time += 0.25)
        loop.add(time, error, error);
    std::cout << loop.error_range() << '\n';
}
