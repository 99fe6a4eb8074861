core_sources += files('modeline.c', 'modelineforms.c', 'modelinewords.c',
  'picture.c', 'pulses.c', 'raster.c', 'standards.c')
