# The words of each notice, by its code. base/notices.py describes the marks in them.

errors:
  cannot_write_folder: "cannot write into {folder}: {reason}; name a folder"
  no_dask: "a scheduler needs Dask; run: pip install distributed"
  bad_scheduler: the scheduler is {address} ({error}); give tcp://HOST:PORT
  scheduler_silent: no Dask scheduler answers at {address}; start `dask scheduler`
  cluster_failed: the cluster failed ({error}); is gr-chanlab on each worker?
  worker_died: a worker or the scheduler died; run it again
  cannot_start: "cannot run {program:shown}: {reason}; name a program that is on the PATH, or give
    its path"
  program_failed: "{program} {fault}. {said}"

phrases:
  ended_with_status: ended with status {status}
  ended_by_signal: was ended by a signal ({signal})
  out_of_time: did not end within {timeout_s:g} s, and was stopped; if it needs longer, raise
    <timeout_s>
  printed_too_much: wrote over {mebibytes:,} MiB, and was stopped; have it write less, and end by
    itself
  printed_nothing: It printed nothing
  last_words: "Its last words were:{lines}"
