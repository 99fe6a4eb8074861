core_sources += files('modeline.c', 'picture.c', 'pulses.c', 'raster.c',
  'standards.c')
