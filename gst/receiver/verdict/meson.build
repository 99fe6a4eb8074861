core_sources += files('blanklines.c', 'content.c', 'echo.c', 'extent.c',
  'gain.c', 'hum.c', 'inquiry.c', 'lengths.c', 'levels.c', 'lineprobe.c',
  'porches.c', 'profile.c', 'reference.c', 'series.c', 'settling.c', 'sync.c', 'tilt.c', 'verdict.c', 'widths.c')
