element_sources += files('allocator.c', 'fitter.c', 'fitterpads.c',
  'lastsample.c', 'output.c', 'padwalk.c', 'peercaps.c', 'sinkcaps.c')
