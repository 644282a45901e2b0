"""How the paths change with time: Doppler spectra and envelope laws."""
