core_sources += files('analog.c', 'block.c', 'disturbances.c', 'linearity.c',
  'lowpass.c', 'response.c', 'specimen.c')
