suites = ['waveform', 'colour', 'path', 'spectrum', 'trigger', 'levels',
  'picture', 'sweep', 'wires', 'stream']
shared = files('screen.c')
