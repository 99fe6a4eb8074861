core_sources += files('choice.c', 'codemap.c', 'converter.c', 'fused.c',
  'fused-avx2.c', 'fused-avx512.c',
  'layout.c', 'line.c', 'nicks.c', 'picture.c', 'plan.c', 'portable.c',
  'renderer.c', 'tiles.c', 'wiring.c')
core_sources += files('cadence.c', 'fit.c', 'scaler.c')
