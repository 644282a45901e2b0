# The words of each notice, by its code. base/notices.py describes the marks in them.

warnings:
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

errors:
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
  failed_after_writing: "{failure}; what came before is kept"
  pipe_has_one_antenna: a pipe carries one antenna, not {ports}; use SigMF or ZeroMQ
