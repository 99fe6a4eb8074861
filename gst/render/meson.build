core_sources += files('choice.c', 'codemap.c', 'converter.c', 'fused.c',
  'layout.c', 'line.c', 'nicks.c', 'picture.c', 'plan.c', 'portable.c',
  'renderer.c', 'wiring.c')
