"""The request-reply stream of cf32 samples that srsRAN's virtual radios use.

A sender binds, and answers each request with bare samples. A receiver connects and requests. Time
is the sample count, so a sample that is lost or held back can stall both peers for good.
"""
