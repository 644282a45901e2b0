"""A DBPSK modem of gr-digital blocks, with its own gain control and timing recovery.

chanlab ber --profile Rayleigh --doppler 100 --symbol-rate 1e5 --ebn0 10 20 --modem THIS_FILE
"""

from gnuradio import analog, digital, filter, gr

SAMPLES_PER_SYMBOL = 4
PULSE = filter.firdes.root_raised_cosine(1, SAMPLES_PER_SYMBOL, 1, 0.5, 8 * SAMPLES_PER_SYMBOL)


class Chain(gr.hier_block2):
    def __init__(self, name, *stages):
        sizes = stages[0].input_signature(), stages[-1].output_signature()
        super().__init__(
            name, *(gr.io_signature(1, 1, each.sizeof_stream_item(0)) for each in sizes)
        )
        self.connect(self, *stages, self)


class Modem:
    samples_per_symbol = SAMPLES_PER_SYMBOL
    warmup_bits = 500  # for the loops to settle

    def modulator(self):
        return Chain(
            "dbpsk_modulator",
            digital.diff_encoder_bb(2),
            digital.chunks_to_symbols_bc([1, -1]),
            filter.interp_fir_filter_ccf(SAMPLES_PER_SYMBOL, PULSE),
        )

    def demodulator(self):
        return Chain(
            "dbpsk_demodulator",
            filter.fir_filter_ccf(1, PULSE),
            analog.feedforward_agc_cc(64, 1.5),
            # A narrow, damped loop coasts through fades, where a wide one would slip.
            digital.symbol_sync_cc(digital.TED_GARDNER, SAMPLES_PER_SYMBOL, 0.01, 4, 1, 1e-3),
            digital.diff_phasor_cc(),
            digital.constellation_decoder_cb(
                digital.constellation_calcdist([1, -1], [], 2, 1).base()
            ),
        )
