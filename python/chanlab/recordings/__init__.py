"""Files of samples: SigMF, WAV, raw, npy, sdriq and File Meta."""
