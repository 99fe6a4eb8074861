core_sources += files('canvas.c', 'colourview.c', 'extent.c', 'graph.c',
  'path.c', 'plot.c', 'readout.c', 'scope.c', 'settings.c', 'signal.c',
  'spectrumview.c', 'sweep.c', 'timebase.c', 'trace.c', 'trigger.c',
  'waveformview.c')
