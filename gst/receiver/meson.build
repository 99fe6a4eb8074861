core_sources += files('decoder.c', 'extremes.c', 'flywheel.c', 'frame.c',
  'framer.c', 'guess.c', 'measure.c', 'probe.c', 'search.c', 'store.c',
  'vertical.c')
subdir('verdict')
