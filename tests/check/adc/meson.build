suites = ['framer']
shared = files('wave.c')
