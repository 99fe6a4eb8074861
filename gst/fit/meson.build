core_sources += files('cadence.c', 'fit.c', 'scaler.c')
