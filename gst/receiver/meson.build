core_sources += files('assemble.c', 'decoder.c', 'extremes.c', 'falsesync.c',
  'flywheel.c', 'frame.c', 'framer.c', 'guess.c', 'handover.c', 'hold.c',
  'lines.c', 'measure.c', 'message.c', 'probe.c', 'quantise.c', 'recognise.c',
  'search.c', 'shape.c', 'stitch.c', 'store.c', 'timing.c', 'train.c', 'trap.c',
  'vertical.c')
subdir('verdict')
