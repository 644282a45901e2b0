"""The reference modems in flat Rayleigh fading."""

from gnuradio import chanlab
from gnuradio.chanlab.modems.error_rates import sweep
from gnuradio.chanlab.modems.plots import draw_curve
from gnuradio.chanlab.modems.reference import ReferenceModem
from gnuradio.chanlab.runtime.task_pool import Pool

from .tools import panels, picture


def reference_modems():
    figure, (axes,) = panels(1, 1, 4.2)
    flat, worst = chanlab.Scenario.from_profile("Rayleigh", max_doppler_hz=200), 0
    for label, modem, scenario, ebn0s in (
        ("DBPSK", "dbpsk", flat, range(0, 31, 5)),
        ("BPSK", "bpsk", flat, range(0, 31, 10)),
        ("QPSK", "qpsk", flat, range(5, 26, 10)),
        ("BPSK, two branches", "bpsk", flat.replace(antennas={"rx": 2}), range(0, 16, 5)),
    ):
        points = sweep(
            scenario,
            ReferenceModem(modem),
            1e5,
            list(map(float, ebn0s)),
            bits=10**7,
            seed=0,
            pool=Pool(2),
        ).points
        draw_curve(axes, points, "ebn0_db", 1, label)
        worst = max(worst, *(abs(point.rates.ber / point.theory - 1) for point in points))
    axes.set_xlabel("Eb/N0 (dB)")
    axes.legend(fontsize=8, ncols=2)
    return f"""## Reference modems

Do the bit error rates of `chanlab ber` agree with the textbook? Here the
[reference modems](modems.md#reference-modems) run at 100 kBd through one Rayleigh-fading path with
a maximum Doppler of 200 Hz. Each point has 10 million bits, and every point is within {worst:.1%}
of its closed form. The bars are 95% intervals. The lowest curve has two receive antennas, which are
combined by maximal ratio.

{picture(figure, "modems", "Bit error rates in flat Rayleigh fading")}"""
