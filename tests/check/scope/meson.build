suites = ['waveform', 'colour', 'path', 'spectrum', 'trigger', 'stream']
shared = files('screen.c')
