core_sources += files('buffers.c', 'codemap.c', 'converter.c', 'fixedscale.c',
  'fused.c', 'fused-avx2.c', 'fused-avx512.c', 'info.c', 'layout.c', 'line.c',
  'picture.c', 'portable.c', 'renderer.c', 'tiles.c', 'wiring.c')
