core_sources += files('axis.c', 'canvas.c', 'clamp.c', 'colourview.c',
  'extent.c', 'graph.c', 'monitor.c', 'pacer.c', 'path.c', 'pictureview.c',
  'plot.c', 'readout.c', 'scope.c', 'screen.c', 'settings.c', 'signal.c',
  'spectrumview.c', 'sweep.c', 'timebase.c', 'trace.c', 'trigger.c',
  'verdictview.c', 'waveformview.c')
