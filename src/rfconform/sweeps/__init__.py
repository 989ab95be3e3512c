"""From the sweeps that are wanted to spectra at the antenna port."""
