suites = ['waveform', 'colour', 'spectrum', 'trigger', 'stream']
shared = files('screen.c')
