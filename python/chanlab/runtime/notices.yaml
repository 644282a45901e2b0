# The words of each notice, by its code. base/notices.py describes the marks in them.

errors:
  cannot_write_folder: "cannot write into {folder}: {reason}; name a folder"
  no_dask: "a scheduler needs Dask; run: pip install distributed"
  bad_scheduler: the scheduler is {address} ({error}); give tcp://HOST:PORT
  scheduler_silent: no Dask scheduler answers at {address}; start `dask scheduler`
  cluster_failed: the cluster failed ({error}); is gr-chanlab on each worker?
  worker_died: a worker or the scheduler died; run it again
