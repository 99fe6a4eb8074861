core_sources += files('assemble.c', 'decoder.c', 'extremes.c', 'flywheel.c', 'frame.c',
  'framer.c', 'guess.c', 'hold.c', 'lines.c', 'measure.c', 'probe.c', 'quantise.c',
  'recognise.c', 'search.c', 'shape.c', 'stitch.c', 'store.c', 'timing.c',
  'train.c', 'vertical.c')
subdir('verdict')
