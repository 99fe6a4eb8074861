core_sources += files('cadence.c', 'fit.c', 'orientation.c', 'presenter.c',
  'rateconverter.c', 'scaler.c', 'timeline.c', 'tonemap.c', 'unpack.c')
