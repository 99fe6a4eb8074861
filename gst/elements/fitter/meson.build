element_sources += files('allocator.c', 'fitter.c', 'fitterpads.c', 'padwalk.c',
  'peercaps.c', 'sinkcaps.c')
