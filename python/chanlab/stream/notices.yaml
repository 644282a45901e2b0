# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
  tap_failed: "the tap of {address} stops here: {error}"
  stale_samples_dropped: "{address}: {unheard:,} samples were left out, because their sender had
    stopped before the receiver came"
  broken_replies: "{broken} replies did not hold whole samples; make the peer send cf32"
  radio_drops_samples: only {measured_hz:in Hz} of samples arrived, so the radio drops some; lower
    the rate, or try another port
  noise_under_one_step: the noise is under one step of the converter; raise the gain
  open_to_others: "{address} is open to other machines, with no password"
  radio_rate_differs: "{address} runs at {sample_rate_hz:.10g} Hz, not {rate_hz:.10g}"
  relay_buffer_too_short: <relay_buffer_s> is {given_s:g} s, and one transfer of the receiver may
    take {burst_s:.3g} s; give more than that, or leave it out
  no_samples_passed: no samples passed, so no file was written
  clock_slips: to keep the peers in step despite the clock offset, {samples} samples were {action}
    {slips:of time}
  underflows_of_some_radio: the radios had {count:,} underflows; lower the rate, or free the CPU
  sender_of_wrong_kind: the peer at {endpoint} has a socket of another type, such as PUB, so it
    cannot be asked for samples; give it a REP socket (in srsRAN, leave out tx_type=pub)
  receiver_of_wrong_kind: something came to {endpoint} and left without asking for samples; if that
    was your receiver, it has a socket of another type, such as SUB, so give it a REQ socket (in
    srsRAN, leave out rx_type=sub)
  second_receiver: a second receiver asked at {endpoint}, and gets nothing while the first is there;
    give each its own port
  link_out_of_step: on the way to {address} one socket started again by itself, so the two ways no
    longer count from one instant; start that whole program again
  node_out_of_step: one socket of {name} started long after its other, so what it sends and what it
    hears do not count from one instant; if it keeps time by samples, start that whole program again
  zeros_lent: the peer at {address} stopped sending while the advance kept {samples} samples from
    it, so it got zeros in their place; its timing is kept
  advance_given_up: the peer at {address} waits for samples before it sends ahead, so the advance is
    given up, and it now hears {samples} samples later; give the advance to the other peer
  clips_in_16_bits: the samples for {address} reach {peak_db:.1f} dB over 1, and clip in a peer that
    converts them to 16 bits, as OpenAirInterface, OCUDU and srsRAN Project do (srsRAN 4G does not);
    for those, raise <headroom_db>
  vanishes_in_16_bits: the samples for {address} have a power of at most {level_db:.0f} dB, and are
    lost in the rounding of a peer that converts them to 16 bits, as OpenAirInterface, OCUDU and
    srsRAN Project do (srsRAN 4G does not); for those, give a negative <headroom_db>

errors:
  bad_control_address: "{address} is no control address; give one port, as in zmq:2999 or scpi:5025"
  control_port_is_an_end: "<control> is {address}, which an end uses too; give it another port"
  message_too_long: a message may have {limit:,} bytes; send fewer paths, or fewer digits
  cannot_be_sent: "{value:shown} cannot be sent; give numbers, text, lists and dictionaries"
  remote_speaks_zeromq: "{address} speaks SCPI, which is for PyVISA and its kin; give the run and
    Remote an address such as zmq:2999"
  no_reply: "{endpoint} did not answer within {timeout_s:in s}; check that the run has started,
    with its control socket at that port"
  not_a_control_socket: "{endpoint} answered, but is no control socket; give the port of that, and not of an end"
  nothing_to_tap: <tap> records sockets and radios, and this run has none; leave it out
  wav_on_pipe: "{name} holds a WAV file; name the file, or pipe raw samples, as `sox IN.wav -t raw
    -` does"
  other_kind_on_pipe: "{name} holds {kind}; name the file, or pipe raw samples"
  bad_socket_address: the address is {address!r}; give zmq:PORT, zmq:PORT,PORT for two antennas, or
    tcp://HOST:PORT
  port_count: "{address} has {count:of port} for {channels:of antenna}; give one port for each, as
    in zmq:{example}"
  port_twice: "{address} names a port twice; give each antenna its own"
  cannot_use_socket: "cannot use {endpoint}: {reason}; choose another address"
  too_few_samples: too few samples came; give a longer <duration_s>
  radio_stuck: "{what} took over {seconds:g} s; unplug the radio and plug it in again"
  stalled: no samples passed {names} for {timeout_s:g} s, after {count:,}; check that it is there,
    or raise <timeout_s>
  radio_rates_differ: "{change}; choose a <sample_rate_hz> that every radio has"
  radio_silent: no samples passed {names} for {timeout_s:g} s, after {count:,}; check that it is
    there
  end_failed: "{subject} failed: {error}"
  takes_no_changes: this run takes no changes
  failed_after_writing: "{failure}; of this run, what came before is kept"
  pipe_has_one_antenna: a pipe carries one antenna, not {ports}; use SigMF or ZeroMQ
