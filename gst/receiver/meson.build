core_sources += files('flywheel.c', 'framer.c', 'measure.c', 'probe.c',
  'search.c', 'store.c', 'vertical.c')
