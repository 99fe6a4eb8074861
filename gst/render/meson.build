core_sources += files('codemap.c', 'converter.c', 'fixedscale.c', 'fused.c',
  'fused-avx2.c', 'fused-avx512.c', 'layout.c', 'line.c', 'picture.c',
  'portable.c', 'renderer.c', 'tiles.c', 'wiring.c')
