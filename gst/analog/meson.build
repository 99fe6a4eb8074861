core_sources += files('analog.c', 'block.c', 'board.c', 'cable.c', 'cascade.c',
  'device.c', 'disturbances.c', 'flow.c', 'linearity.c', 'lowpass.c',
  'response.c', 'specimen.c', 'step.c', 'taps.c', 'transfer.c', 'wires.c')
