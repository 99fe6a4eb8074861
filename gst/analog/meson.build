core_sources += files('analog.c', 'block.c', 'device.c',
  'disturbances.c', 'linearity.c',
  'lowpass.c', 'response.c', 'specimen.c', 'transfer.c')
