suites = ['cable', 'spice', 'stream']
shared = files('../chip/lab.c')
