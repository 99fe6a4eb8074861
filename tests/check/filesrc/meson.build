suites = ['element', 'recordings', 'table', 'vcd']
shared = files('reading.c')
